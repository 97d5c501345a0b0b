//! `[[change]]`, and rates that follow a table.

use lifl::formats::model_file::parse;
use lifl::stimulus::{Constant, Poisson, StimulusId, VaryingPoisson};
use lifl::{Change, Distribution, Model, Stimulus, Synapses};

use super::*;

const NETWORK: &str = r#"version = 1
max_weight = 1
defaults.module = { neurons = 3, degree = 2, stdp = true }
module = [{ name = "V1" }, { name = "V2" }, { name = "V3" }]
edge = [{ from = "V1", to = "V2", synapses = 2, both_ways = true }, { from = "V1", to = "V3", synapses = 2 }]
stimulus = [{ name = "drive", module = ["V2", "V3"], kind = "poisson", rate = 300, amplitude = 0.5 }]
"#;

fn model(changes: &str) -> Result<Model, lifl::formats::FormatError> {
    parse(&format!("{NETWORK}{changes}"), "model.toml").map(|(model, _)| model)
}

#[test]
fn each_key_is_the_call_of_its_name() {
    let file = model(
        r#"
        [[change]]
        time = 90
        end_stimulus = ["cue", "drive"]
        [[change]]
        time = 10
        module = "V2"
        states = [0.1, 0.2, 0.3]
        bias = { low = 0, high = 0.1 }
        [[change]]
        time = [20, 60]
        module = ["V1", 2]
        silent = true
        [[change]]
        time = 30
        from = "V1"
        cut = true
        [[change]]
        time = 30
        edge = 1
        weights = [0.5, 0.25]
        modulator = -1
        [[change]]
        time = 40
        reset = true
        trial = 4
        learning = false
        scale_weights = 0.5
        [[change]]
        time = 50
        from = "V1"
        to = "V3"
        weight = 0.75
        add_stimulus = { name = "cue", module = "V1", kind = "constant", interval = 2 }
        [[change]]
        time = 70
        replace_stimulus = { name = "drive", rate = [[0, 0], [100, 500]], ramps = true }
        [[change]]
        time = 80
        replace_stimulus = { name = "drive", rate = 20 }
        "#,
    );
    let (third, edge, id) = (ModuleId::new(2), EdgeId::new, StimulusId::new);
    let mut coded = model("")
        .unwrap()
        .change_at(10.0, || Change::bias(SECOND, Distribution::uniform(0.0, 0.1)))
        .change_at(10.0, || Change::states(SECOND, [0.1, 0.2, 0.3]))
        .change_at(30.0, move || Change::cut(edge(0), true))
        .change_at(30.0, move || Change::cut(edge(2), true))
        .change_at(30.0, move || Change::weights(edge(1), [0.5, 0.25]))
        .change_at(30.0, move || Change::modulator(edge(1), -1.0))
        .change_at(40.0, || Change::trial(4))
        .change_at(40.0, Change::reset)
        .change_at(40.0, || Change::scale_weights(Synapses::All, 0.5))
        .change_at(40.0, || Change::learning(Synapses::All, false))
        .change_at(50.0, move || Change::weight(edge(2), 0.75))
        .change_at(50.0, || Change::add_stimulus(Stimulus::new(FIRST, Constant::new(1, 2.0))))
        .change_at(90.0, move || Change::end_stimulus(id(2)));
    for (number, lesioned, driven) in [(0, FIRST, SECOND), (1, third, third)] {
        let ramp =
            move || Stimulus::new(driven, VaryingPoisson::ramps(1, [(0.0, 0.0), (100.0, 500.0)]));
        let slow = move || Stimulus::new(driven, Poisson::new(1, 20.0));
        coded = coded
            .change_at(20.0, move || Change::silent(lesioned, true))
            .change_at(60.0, move || Change::silent(lesioned, true))
            .change_at(70.0, move || Change::replace_stimulus(id(number), ramp().amplitude(0.5)))
            .change_at(80.0, move || Change::replace_stimulus(id(number), slow().amplitude(0.5)))
            .change_at(90.0, move || Change::end_stimulus(id(number)));
    }
    let [mut file, mut coded] =
        [file.unwrap(), coded].map(|it| it.engine().unwrap().build().unwrap());
    assert_eq!(file.fingerprint(), coded.fingerprint());
    assert!(record(&mut file, 100.0) == record(&mut coded, 100.0));
}

#[test]
fn a_mistake_gets_its_line_and_its_cause() {
    let cases = [
        ("silent = true", "line 7: this `change` needs the key `module`"),
        ("module = 0", "line 7: this `change` needs one of the keys `trial`, `reset`"),
        (
            "silence = true",
            "line 9: the key `silence` is unknown in `change`; did you mean `silent`?",
        ),
        ("module = 'V4'\nsilent = true", "line 9: no module is called"),
        ("module = 0\nreset = true", "line 9: `module` has no effect on `reset`"),
        ("reset = false", "line 9: `reset` is false, but must be true, or left out"),
        ("module = 0\ncut = true", "needs `edge`, `from` or `to`"),
        ("module = 0\nedge = 0\nweight = 0", "give `module` or `edge`, not both"),
        ("from = 'V3'\ncut = true", "line 9: no edge has these ends"),
        ("edge = 0\nweight = 2", "line 10: weight of edge 0 is 2.0, but must be from 0.0 to 1.0"),
        (
            "module = 1\nstates = [0.5]",
            "line 10: number of values for the state of module 1 (V2) is 1",
        ),
        (
            "end_stimulus = 'driev'",
            "line 9: no stimulus is called `driev` at this time; did you mean `drive`?",
        ),
        ("end_stimulus = 0", "must be the `name` of a stimulus"),
        ("replace_stimulus = { rate = 5 }", "the `name` of a stimulus, and the keys that change"),
        ("replace_stimulus = { name = 'drive', module = 0 }", "`module` has no effect"),
        (
            "add_stimulus = { name = 'drive', kind = 'background', rate = 1 }",
            "use `replace_stimulus`",
        ),
        ("add_stimulus = { kind = 'background', rate = 1, end = 2 }", "times count from the start"),
        ("add_stimulus = { kind = 'background', rate = [[0, 1]] }", "use `kind = \"poisson\"`"),
        (
            "add_stimulus = { kind = 'poisson', rate = [[3, 1], [2, 1]] }",
            "at least that of the row before, 3",
        ),
        ("add_stimulus = { kind = 'poisson', rate = 1, ramps = true }", "`ramps` has no effect"),
    ];
    for (keys, expected) in cases {
        let message = model(&format!("[[change]]\ntime = 5\n{keys}")).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} does not say {expected:?}");
    }
}
