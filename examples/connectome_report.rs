//! From a connectome to a report. `docs/connectome-to-report.md` walks through it.
//!
//! ```sh
//! cargo run --release --features connectome,report --example connectome_report -- connectivity_68.zip
//! ```

use lifl::analysis::{Band, Connectivity, correlation};
use lifl::formats::{Connectome, Coupling};
use lifl::report::Report;
use lifl::sink::{Interest, Recorder};
use lifl::stimulus::{Constant, Routing};
use lifl::{Engine, Module, Stimulus};

const NEURONS: usize = 100;
const STOP_MS: f64 = 33_000.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: connectome_report ZIP_OR_FOLDER [REPORT.html]")?;
    let page = arguments.next().unwrap_or_else(|| "report.html".into());

    // 1. Read the connectome.
    let connectome = Connectome::read(&path)?;
    for warning in connectome.warnings() {
        eprintln!("warning: {warning}");
    }

    // 2. Make each region a module and each tract an edge.
    let region = Module::new(NEURONS).small_world(30, 0.5).weight(0.04);
    let coupling = Coupling::per_region(175.0).weight(0.08);
    let network = connectome.network(&region, coupling)?.conduction_speed(10.0).seed(1).build()?;

    // 3. Drive every neuron just above its decay, and run.
    let drive = network.outline().modules().map(|module| {
        let input = Stimulus::new(module.id(), Constant::new(NEURONS, 1.0));
        input.routing(Routing::OneEach).amplitude(0.0715)
    });
    let mut engine = Engine::builder(&network).stimuli(drive).build()?;
    let mut recorder = Recorder::of(Interest::FIRINGS | Interest::SIGNAL);
    engine.run_until(STOP_MS, &mut recorder)?;

    // 4. Ask how much of the structure shows in the activity.
    let alpha = Connectivity::new(Band::ALPHA).transient(3_000.0).segment(6_000.0);
    let plv = alpha.measure(recorder.signals().map(|(_, signal)| signal), 1.0)?.plv();
    let weights = connectome.weights();
    let (structure, function): (Vec<f64>, Vec<f64>) = plv
        .pairs()
        .filter_map(|(a, b, locking)| Some((weights[(a, b)] + weights[(b, a)], locking?)))
        .unzip();
    let agreement = match correlation(&structure, &function) {
        Ok(r) => format!("r = {r:.2}"),
        Err(undefined) => undefined.to_string(),
    };

    // 5. Write the report.
    Report::new(&network, &recorder, 0.0..STOP_MS)?
        .title(path)
        .setting("tract weight against alpha PLV", &agreement)
        .save(&page)?;
    println!("Wrote {page}. Tract weight against alpha PLV: {agreement}");
    Ok(())
}
