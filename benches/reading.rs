//! How fast a long list of synapses is read, and in how much memory.
//!
//! `cargo bench -p lifl-benches --bench reading`

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use lifl::formats::{ListFormat, model_file, read_synapses};

const ROWS: usize = 3_000_000;
const NEURONS: usize = 100_000;

/// Writes a row from its two neurons, its weight and its delay.
type Row = fn(usize, usize, f64, f64) -> String;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let [_, flag, reader, path] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--measure"
    {
        return measure(reader, Path::new(path));
    }
    let market =
        format!("%%MatrixMarket matrix coordinate real general\n{NEURONS} {NEURONS} {ROWS}");
    let forms: [(&str, &str, Row); 5] = [
        ("CSV, 4 decimals", "from,to,weight,delay", |i, j, w, d| format!("{i},{j},{w:.4},{d:.4}")),
        ("CSV, 17 digits, CRLF", "from,to,weight,delay", |i, j, w, d| format!("{i},{j},{w},{d}\r")),
        ("numpy.savetxt", "# i j weight delay_ms", |i, j, w, d| {
            format!("{:.18e} {:.18e} {w:.18e} {d:.18e}", i as f64, j as f64)
        }),
        ("Matrix Market", &market, |i, j, w, _| format!("{} {} {w}", i + 1, j + 1)),
        (
            "weights.csv",
            "from_module,from_neuron,to_module,to_neuron,weight,delay,inverted,edge",
            |i, j, w, d| format!("0,{i},0,{j},{w},{d},0,0"),
        ),
    ];
    let folder = tempfile::tempdir()?;
    let (list, model) = (folder.path().join("list.txt"), folder.path().join("model.toml"));
    println!("{:22} {:16} {:>16} {:>12}", "file", "reader", "million rows/s", "bytes a row");
    for (name, header, row) in forms {
        write_list(&list, header, row)?;
        let is_network = name == "weights.csv";
        let key = if is_network {
            "synapses = 'list.txt'"
        } else {
            "edge = { from = 0, to = 0, synapses = 'list.txt' }"
        };
        fs::write(&model, format!("version = 1\nmodule = {{ neurons = {NEURONS} }}\n{key}"))?;
        let readers =
            [("model file", &model), ("read_synapses", &list), ("stream_synapses", &list)];
        for (reader, path) in readers.into_iter().take(if is_network { 1 } else { 3 }) {
            // A process of its own has a peak of its own.
            let child = Command::new(std::env::current_exe()?)
                .args(["--measure", reader])
                .arg(path)
                .output()?;
            assert!(child.status.success(), "{}", String::from_utf8_lossy(&child.stderr));
            print!("{name:22} {reader:16} {}", String::from_utf8(child.stdout)?);
        }
    }
    Ok(())
}

fn write_list(path: &Path, header: &str, row: Row) -> std::io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "{header}")?;
    for index in 0..ROWS {
        let spread = |step: f64| (index as f64 * step).fract();
        let to = (spread(0.754_877_666_2) * NEURONS as f64) as usize;
        writeln!(
            file,
            "{}",
            row(
                index * NEURONS / ROWS,
                to,
                spread(0.618_033_988_7),
                1.0 + 9.0 * spread(0.414_213_562_4)
            )
        )?;
    }
    file.flush()
}

/// Prints the best speed of two runs, and the memory that the first one added at its peak.
fn measure(reader: &str, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let timed = || {
        let start = Instant::now();
        match reader {
            "model file" => model_file::read(path).map(drop),
            "read_synapses" => read_synapses(path).map(|all| assert_eq!(all.len(), ROWS)),
            _ => ListFormat::new().stream_synapses(path, |rows| assert_eq!(rows.count(), ROWS)),
        }
        .map(|()| start.elapsed().as_secs_f64())
    };
    let before = peak_resident_bytes();
    let first = timed()?;
    let bytes = (peak_resident_bytes() - before) / ROWS as f64;
    println!("{:16.1} {bytes:12.1}", ROWS as f64 / first.min(timed()?) / 1e6);
    Ok(())
}

/// NaN on any system but Linux.
fn peak_resident_bytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    line.and_then(|kilobytes| kilobytes.trim().parse::<f64>().ok())
        .map_or(f64::NAN, |it| 1_024.0 * it)
}
