//! FNS experiment folders.

use std::fs;

use lifl::formats::fns::Experiment;
use lifl::stimulus::{Noise, Poisson, Routing};
use lifl::{
    Class, Decay, Edge, Length, Model, Module, ModuleId, Network, Neuron, Stdp, Stimulus, Weight,
};

use super::support::{Folder, as_saved, assert_refused, experiment, fingerprint};

const EVERY_ELEMENT: &str = "
<stop>200</stop> <avg_neuronal_signal_speed>4</avg_neuronal_signal_speed>
<lif>true</lif> <exp_decay>true</exp_decay> <serialize_after>9</serialize_after>
<glob_n>15</glob_n> <glob_k>5</glob_k> <glob_rewiring_P>0.5</glob_rewiring_P> <glob_R>0.7</glob_R>
<glob_mu_w_exc>0.1</glob_mu_w_exc> <glob_mu_w_inh>-0.2</glob_mu_w_inh>
<glob_sigma_w_exc>0.01</glob_sigma_w_exc> <glob_sigma_w_inh>0.02</glob_sigma_w_inh>
<glob_w_pre_exc>0.9</glob_w_pre_exc> <glob_w_pre_inh>1.1</glob_w_pre_inh>
<glob_Bn>2</glob_Bn> <glob_IBI>1.5</glob_IBI> <glob_w_max></glob_w_max>
<glob_external_inputs_number>6</glob_external_inputs_number>
<glob_external_inputs_type>0</glob_external_inputs_type>
<glob_external_inputs_timestep>4</glob_external_inputs_timestep>
<glob_external_inputs_time_offset>10</glob_external_inputs_time_offset>
<glob_external_inputs_fireduration>150</glob_external_inputs_fireduration>
<glob_external_inputs_amplitude>0.3</glob_external_inputs_amplitude>
<glob_external_inputs_outdegree>2</glob_external_inputs_outdegree>
<glob_plasticity_eta_plus>0.1</glob_plasticity_eta_plus> <glob_etam>0.2</glob_etam>
<glob_plasticity_tau_plus>11</glob_plasticity_tau_plus> <glob_taum>12</glob_taum> <glob_to>4</glob_to>
<global_neuron_manager>
  <D_exc>20</D_exc> <D_inh>10</D_inh> <c>0.05</c> <t_arp>3</t_arp> <a>2</a> <b>0.5</b>
</global_neuron_manager>
<node><id>1</id> <plasticity>true</plasticity> <external_inputs_type>2</external_inputs_type></node>
<node>
  <external_inputs_number>0</external_inputs_number> <w_max>0.8</w_max> <id>2</id> <R/>
  <neuron_manager><t_arp>7</t_arp></neuron_manager>
</node>";

fn full_experiment() -> Folder {
    let folder = experiment(EVERY_ELEMENT);
    for (name, text) in [
        ("Ne_xn_ratio", "9 0.59 0\n0 9 1\n0.01 0 9"),
        ("mu_omega", "1 0.3 1\n1 1 -0.4\n1 1 1"),
        ("sigma_omega", "0 0.05 0\n0 0 0\n0 0 0"),
        ("alpha_lambda", "0 0 0\n0 0 8\n0 0 0"),
        ("conn_type", "0 5 0\n0 0 6.0000000e+00\n0 0 0"),
        ("centres", "V1 1 2 3\nleft MT 4 5 6\n\"#3, \"\"x\"\"\" 7 8 9"),
    ] {
        folder.write(&format!("connectivity/{name}.txt"), text);
    }
    folder
}

fn read(folder: &Folder) -> Experiment {
    Experiment::read(folder.path()).unwrap()
}

#[test]
fn every_element_and_matrix_means_what_it_does_in_fns() {
    let module = |name: &str, refractory| {
        let cell = Neuron::new().latency_curve(2.0, 0.5).threshold_constant(0.05).burst(2, 1.5);
        let cell = |decay| cell.lif(true).refractory(refractory).decay(Decay::Exponential(decay));
        Module::new(15)
            .name(name)
            .excitatory(10)
            .small_world(4, 0.5)
            .amplitudes(0.9, -1.1)
            .neuron_of(Class::Excitatory, cell(20.0))
            .neuron_of(Class::Inhibitory, cell(10.0))
            .weight_between(Class::All, Class::Excitatory, Weight::gaussian(0.1, 0.01))
            .weight_between(Class::All, Class::Inhibitory, Weight::gaussian(0.2, 0.02).inverted())
    };
    let rule = Stdp::new().learning_rates(0.1, 0.2).time_constants(11.0, 12.0).timeout(4.0);
    let mut network = Network::builder().conduction_speed(4.0);
    let a = network.add_module(module("V1", 3.0));
    let b = network.add_module(module("left MT", 3.0).stdp(rule).max_weight(1.0));
    let c = network.add_module(module("#3, \"x\"", 7.0).max_weight(0.8));
    let first = Edge::new(a, b).classes(Class::Excitatory, Class::Inhibitory).synapses(5);
    network.add_edge(first.weight(Weight::gaussian(0.3, 0.05)).length(51.0));
    let second = Edge::new(b, c).classes(Class::Inhibitory, Class::All).synapses(5);
    network.add_edge(second.weight(Weight::fixed(0.4).inverted()).length(Length::gamma(51.0, 8.0)));
    let input = |stimulus: Stimulus| {
        stimulus.routing(Routing::Strided(2)).amplitude(0.3).start(10.0).end(150.0)
    };
    let expected = Model::new(network)
        .stimulus(move || input(Stimulus::new(a, Poisson::new(6, 250.0))))
        .stimulus(move || input(Stimulus::new(b, Noise::new(6, 4.0))));

    let experiment = read(&full_experiment());
    assert_eq!(experiment.warnings(), []);
    assert_eq!(experiment.model().network(), expected.network());
    assert_eq!(fingerprint(&experiment.model()), fingerprint(&expected));
    assert_eq!(experiment.model().stop(), 200.0);
}

#[test]
fn an_empty_config_has_the_defaults_of_fns() {
    let module = Module::new(100).excitatory(80).small_world(20, 0.0).amplitudes(0.02, -0.02);
    let module = module.neuron(Neuron::new().burst(1, 1.0)).weight_between(
        Class::All,
        Class::Inhibitory,
        0.03,
    );
    let mut network = Network::builder();
    for _ in 0..3 {
        network.add_module(module.clone());
    }
    let model = read(&experiment("<node><id/><n></n></node>")).model();
    assert_eq!((fingerprint(&model), model.stop()), (fingerprint(&Model::new(network)), 1_000.0));
}

#[test]
fn a_config_reads_the_same_however_it_is_saved() {
    let folder = experiment("<lif>true</lif><glob_n>40</glob_n><glob_R>0.5</glob_R>");
    let clean = fingerprint(&read(&folder).model());
    fs::remove_file(folder.path().join("config.xml")).unwrap();
    fs::rename(folder.path().join("connectivity"), folder.path().join("Connectivity")).unwrap();
    let text = "<?xml version='1.0' encoding='utf-8'?>\n<FNS_config><!-- é <x> -->\n<LIF> TRUE </LIF>\n\
        <glob_N>\n4.0000000e+01 <!-- neurons --></glob_N><glob_r>0,5</glob_r></FNS_config>\n";
    for bytes in as_saved(text) {
        folder.write("CONFIG.XML", bytes);
        assert_eq!(fingerprint(&read(&folder).model()), clean);
    }
}

#[test]
fn what_is_ignored_is_a_warning_with_the_nearest_name() {
    let folder = experiment(
        "<glob_rewirng_P>1</glob_rewirng_P>\n<t_arp>1</t_arp>\n<k>2</k>\n<node><id>0</id><glob_n>5</glob_n></node>\n<node><id>3</id></node>",
    );
    folder.write("connectivity/mu_omega.txt.txt", "1");
    let expected = [
        (None, "did you mean `mu_omega.txt`?"),
        (Some(2), "<glob_rewirng_P> is ignored; did you mean <glob_rewiring_P>?"),
        (Some(3), "belongs inside <global_neuron_manager>"),
        (Some(4), "did you mean <glob_k>?"),
        (Some(5), "did you mean <n>?"),
        (Some(6), "<node> 3 is ignored"),
    ];
    let experiment = read(&folder);
    assert_eq!(experiment.warnings().len(), expected.len());
    for (warning, (line, text)) in experiment.warnings().iter().zip(expected) {
        assert!(warning.line() == line && warning.message().contains(text), "{warning}");
    }
}

#[test]
fn a_wrong_config_is_refused_on_its_line() {
    let deep = "<a x='/>'>".repeat(100_000);
    for (elements, line, cause) in [
        ("<glob_R>1.5</glob_R>", 2, "<glob_R> is 1.5, but must be from 0 to 1"),
        ("\n<glob_n>2.5</glob_n>", 3, "whole number"),
        ("<glob_n>4,000</glob_n>", 2, "decimals or thousands"),
        ("<stop>NaN</stop>", 2, "not a finite number"),
        ("<lif>maybe</lif>", 2, "neither true nor false"),
        ("<glob_external_inputs_type>3</glob_external_inputs_type>", 2, "2 (noise)"),
        (
            "<glob_etap>0.1</glob_etap>\n<glob_plasticity_eta_plus>0.2</glob_plasticity_eta_plus>",
            3,
            "set twice",
        ),
        ("<stop value='5'/>", 2, "plain text"),
        ("<node><n>5</n></node>", 2, "needs an <id>"),
        ("\n<stop>5</stpo>", 3, "not valid XML"),
        (&deep, 2, "nested deeper"),
    ] {
        assert_refused(Experiment::read(experiment(elements).path()), "config.xml", line, cause);
    }
    let folder = experiment("");
    folder.write("config.xml", "<!DOCTYPE x [<!ENTITY a 'aa'>]>\n<fns_config>&a;</fns_config>");
    assert_refused(Experiment::read(folder.path()), "config.xml", 1, "entities");
    let file = fs::File::create(folder.path().join("config.xml")).unwrap();
    file.set_len((32 << 20) + 1).unwrap();
    assert_refused(Experiment::read(folder.path()), "config.xml", None, "the limit is 32 MiB");
}

#[test]
fn a_wrong_folder_is_refused() {
    for (file, text, line, cause) in [
        ("mu_lambda.txt", "0 1\n1 0", 2, "2 here and 3 in Ne_xn_ratio.txt"),
        ("mu_lambda.txt", "0 1 1\n\n1 0 -5\n1 1 0", 3, "the length in row 2, column 3 is -5"),
        ("conn_type.txt", "0 9 0\n0 0 0\n0 0 0", 1, "from 0 to 8"),
        ("centres.txt", "A 1 2 3\nB 1 2 3", 2, "2 here and 3"),
    ] {
        let folder = experiment("");
        folder.write(&format!("connectivity/{file}"), text);
        assert_refused(Experiment::read(folder.path()), file, line, cause);
    }
    let folder = experiment("");
    fs::remove_file(folder.path().join("connectivity/mu_lambda.txt")).unwrap();
    assert_refused(Experiment::read(folder.path()), "mu_lambda.txt", None, "no such file");
    fs::rename(folder.path().join("config.xml"), folder.path().join("configuration_file.xml"))
        .unwrap();
    assert_refused(Experiment::read(folder.path()), "configuration_file.xml", None, "FNS 1");
}

#[test]
fn a_setter_acts_as_the_files_would_and_on_every_module() {
    let original = experiment(
        "<glob_external_inputs_number>9</glob_external_inputs_number>
        <node><id>1</id><external_inputs_amplitude>9</external_inputs_amplitude></node>",
    );
    let edited = experiment(
        "<glob_external_inputs_number>9</glob_external_inputs_number> <stop>50</stop>
        <glob_external_inputs_fireduration>40</glob_external_inputs_fireduration> <glob_k>4</glob_k>
        <glob_external_inputs_amplitude>0.2</glob_external_inputs_amplitude>
        <avg_neuronal_signal_speed>10</avg_neuronal_signal_speed> <node><id>2</id><n>7</n></node>",
    );
    edited.write("connectivity/mu_omega.txt", "0.11 0.11 0.11\n".repeat(3));
    for folder in [&original, &edited] {
        folder.write("connectivity/Ne_xn_ratio.txt", "1 1 1\n".repeat(3));
    }
    let mut altered = read(&original)
        .stop_at(50.0)
        .input_end(40.0)
        .input_amplitude(0.2)
        .conduction_speed(10.0)
        .edge_weight(0.11);
    altered.set("k", 4.0).unwrap();
    altered.set_for(ModuleId::new(2), "n", 7.0).unwrap();
    assert_eq!(format!("{:?}", altered.model()), format!("{:?}", read(&edited).model()));
    assert!(altered.set("t_apr", 1.0).unwrap_err().message().contains("`t_arp`"));
    assert!(altered.set("R", 2.0).is_err() && altered.set_for(ModuleId::new(3), "n", 7.0).is_err());
}

#[test]
fn a_written_folder_reads_to_the_identical_model_and_is_never_overwritten() {
    let experiment = read(&full_experiment()).conduction_speed(0.1 + 0.2).edge_weight(1.0 / 3.0);
    let folder = Folder::new();
    let copy = folder.path().join("new/copy");
    assert!(experiment.clone().stop_at(f64::NAN).write(&copy).is_err());
    experiment.write(&copy).unwrap();
    assert_refused(
        experiment.clone().stop_at(1.0).write(&copy),
        "config.xml",
        None,
        "not overwritten",
    );

    let again = Experiment::read(&copy).unwrap();
    assert_eq!(again.warnings(), []);
    assert_eq!(format!("{:?}", again.model()), format!("{:?}", experiment.model()));
    assert_eq!(fingerprint(&again.model()), fingerprint(&experiment.model()));
}
