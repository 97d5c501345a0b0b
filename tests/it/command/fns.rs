//! `lifl fns`, with the switches that FNS's users type.

use super::bench::Bench;

fn experiment() -> Bench {
    let bench = Bench::new();
    let config = "<fns_config><stop>50</stop><glob_n>30</glob_n><glob_k>4</glob_k>
        <glob_external_inputs_number>30</glob_external_inputs_number>
        <glob_external_inputs_amplitude>0.3</glob_external_inputs_amplitude>
        <glob_rewirring_P>0</glob_rewirring_P>
        <global_neuron_manager><D_exc>0.07</D_exc><D_inh>0.07</D_inh><c>0.04</c><t_arp>2</t_arp>
        </global_neuron_manager></fns_config>";
    bench.write("pair/config.xml", config);
    bench.write("pair/connectivity/Ne_xn_ratio.txt", "0 0.5\n0.5 0\n");
    bench.write("pair/connectivity/mu_lambda.txt", "0 20\n20 0\n");
    bench
}

#[test]
fn each_switch_gives_its_files() {
    let cases: [(&str, &str, &[&str]); 8] = [
        ("--nodes-list [1] --reduced-output", "nodes_1_001", &["burning_r", "firing_r"]),
        ("--super-reduced-output", "all_nodes_001", &["burning_R", "firing_R"]),
        ("-R -r", "all_nodes_001", &["burning_r", "firing_r"]),
        ("", "all_nodes_001", &["burning", "firing"]),
        ("-f -v -r", "all_nodes_001", &["burning_r", "firing_r"]),
        ("-R -g", "all_nodes_001", &["burning_R", "burning_gephi", "firing_R"]),
        ("-m", "all_nodes_001", &["burning", "burning_matlab", "firing", "firing_matlab"]),
        ("-n [0,1] -r", "nodes_0-1_001", &["burning_r", "firing_r"]),
    ];
    for (switches, stem, tables) in cases {
        let bench = experiment();
        let printed = bench.lifl(&format!("fns pair {switches}")).succeeds();
        assert!(printed.contains("warning: ") && printed.contains("glob_rewiring_P"), "{printed}");
        assert_eq!(printed.contains("BOP"), switches.contains("-v"));
        let expected: Vec<_> = tables.iter().map(|table| format!("{stem}_{table}.csv")).collect();
        assert_eq!(bench.list("pair/output"), expected);
    }
}

#[test]
fn the_spikes_are_those_of_run_and_nothing_is_overwritten() {
    let bench = experiment();
    bench.lifl("fns pair -n [2]").fails(2, "below 2");
    assert!(!bench.path("pair/output").exists());
    bench.lifl("fns pair -r -n [1]").succeeds();
    bench.lifl("fns pair -r -n [1] --seed 8").succeeds();
    bench.lifl("run pair --nodes 1 --seed 8 -o plain").succeeds();

    let numbers = |row: &str| -> Vec<f64> {
        row.split(',').take(3).map(|cell| cell.trim().parse().unwrap()).collect()
    };
    let internal = |number: &str| -> Vec<_> {
        let text = bench.read(&format!("pair/output/nodes_1_{number}_firing_r.csv"));
        text.lines().filter(|row| row.ends_with(", 0")).map(numbers).collect()
    };
    let plain: Vec<_> = bench.read("plain/firing.csv").lines().skip(1).map(numbers).collect();
    assert!(plain.len() > 30);
    assert_eq!(internal("002"), plain);
    assert_ne!(internal("001"), plain);
}
