//! Lists that are too long to be read in one piece.

use lifl::Synapse;
use lifl::formats::{ListFormat, read_synapses};

use super::support::{Folder, as_saved, assert_refused};

const ROWS: usize = 40_000;

fn synapse(row: usize) -> Synapse {
    Synapse::new(row, row % 977, row as f64 / 7.0)
}

fn rows(write: impl Fn(Synapse) -> String) -> String {
    (0..ROWS).map(synapse).map(write).collect()
}

#[test]
fn a_long_list_reads_the_same_however_it_is_saved() {
    let folder = Folder::new();
    let text = format!(
        "# día\nweight;to;from\n{}",
        rows(|it| format!("{};{};{}\n", it.weight, it.to, it.from))
    );
    let expected: Vec<_> = (0..ROWS).map(synapse).collect();
    let late_start = "# a remark of no length at all\n".repeat(20_000)
        + &rows(|it| format!("{} {} {}\n", it.from, it.to, it.weight));
    let market = format!("%%MatrixMarket matrix coordinate real general\n{ROWS} 977 {ROWS}\n")
        + &rows(|it| format!("{} {} {}\n", it.from + 1, it.to + 1, it.weight));
    for bytes in as_saved(&text)
        .into_iter()
        .chain([text.replace('.', ","), late_start, market].map(Vec::from))
    {
        assert!(read_synapses(folder.write("w.csv", bytes)).unwrap() == expected);
    }
}

#[test]
fn a_fault_far_down_is_refused_on_its_line() {
    let folder = Folder::new();
    let clean = rows(|it| format!("{},{},{}\n", it.from, it.to, it.weight));
    for (last, cause) in [
        ("1,2,x", "`x` is not a number"),
        ("1,2", "this one has 2"),
        ("\0", "zero byte"),
        ("1,2,\"1,250\"", "1,250"),
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            let path =
                folder.write("w.csv", format!("{clean}{last}\n{clean}").replace('\n', ending));
            assert_refused(
                ListFormat::new().stream_synapses(path, |rows| rows.count()),
                "w.csv",
                ROWS + 1,
                cause,
            );
        }
    }
}
