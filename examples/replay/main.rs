//! Builds a conformance case through the public API, and prints its firings.
//!
//! ```text
//! cargo run --release --example replay -- tests/data/conformance/stdp 3
//! ```

mod case;

use std::error::Error;
use std::path::Path;

use lifl::sink::Csv;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("usage: replay CASE_DIR [THREADS]")?;
    let threads = arguments.next().map_or(Ok(1), |threads| threads.parse())?;

    let mut engine = case::load(Path::new(&folder))?.threads(threads).build()?;
    engine.run_until(case::STOP, &mut Csv::firing(std::io::stdout().lock()))?;
    Ok(())
}
