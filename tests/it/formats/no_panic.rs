//! No file makes a reader panic: each gives a value, or an error that names a file.

use lifl::formats::{FormatError, Matrix, read_spikes, read_synapses};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::support::Folder;

const TOKENS: &[&str] = &[
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "1,5",
    "1e308",
    "4294967295",
    "nan",
    " ",
    "\t",
    ",",
    ";",
    "\n",
    "\r",
    "\"",
    "'",
    "#",
    "%",
    "[",
    "]",
    "=",
    "...",
    "é",
    "\u{A0}",
    "−",
    "A",
    "time",
    "source",
    "true",
    "<",
    ">",
    "</",
    "<!--",
    "&",
    "{",
    "}",
    "[]",
    "{}",
    "",
];

/// A clean file with some stretches replaced by tokens or by any byte; or tokens alone.
fn damaged(clean: impl Into<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let clean = clean.into();
    let piece = || prop_oneof![9 => select(TOKENS).prop_map(Vec::from), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    let edited =
        prop::collection::vec((any::<Index>(), 0..4usize, piece()), 0..4).prop_map(move |edits| {
            let mut bytes = clean.clone();
            for (at, length, piece) in edits {
                let start = at.index(bytes.len() + 1);
                bytes.splice(start..bytes.len().min(start + length), piece);
            }
            bytes
        });
    prop_oneof![3 => edited, 1 => prop::collection::vec(piece(), 0..30).prop_map(|pieces| pieces.concat())]
}

/// A binary file with a few bytes changed in place, and perhaps cut short.
#[cfg(feature = "connectome")]
fn overwritten(clean: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let edits = prop::collection::vec((0..clean.len(), prop_oneof![0..16u8, any::<u8>()]), 1..4);
    (edits, 0..4 * clean.len()).prop_map(move |(edits, length)| {
        let mut bytes = clean.clone();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes.truncate(length);
        bytes
    })
}

fn check<T>(result: Result<T, FormatError>) -> Option<T> {
    result
        .map_err(|error| assert!(error.path().is_some() && error.line() != Some(0), "{error}"))
        .ok()
}

fn tables() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        damaged("Title\n,A,B\nA,0,1.5\n\"B\",2,0\n"),
        damaged(" 1 2\n1 0 1,5\n2 2 0\n"),
        damaged("a = [1 2; 3 4];\nb = [[1]]\n"),
        damaged("# time\tsource\n1.5\t0\n2\t1\n"),
        damaged("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.5\n3 3 1\n"),
        damaged("%%MatrixMarket matrix array real skew-symmetric\n2 2\n7\n"),
        damaged("# columns = ['i', 'j', 'delay (s)', 'w']\n0 1 2 3\n"),
        damaged("from,to,weight\nA,B,1\nB,C,2\n"),
        damaged(",1,NA\n1,,2\n3,2,\n"),
        damaged("from;to;weight;inverted\n0;1;0,5;true\n"),
    ]
}

proptest! {
    #![proptest_config(crate::seeded(2_000))]

    #[test]
    fn on_tables(bytes in tables()) {
        let folder = Folder::new();
        let path = folder.write("table.txt", bytes);
        if let Some(matrix) = check(Matrix::read(&path)) {
            prop_assert_eq!(matrix.values().iter().filter(|value| value.is_finite()).count(), matrix.size().pow(2));
            prop_assert!(matrix.names().is_none_or(|names| names.len() == matrix.size()));
        }
        check(Matrix::read_literals(&path));
        check(read_spikes(&path));
        check(read_synapses(&path));
        #[cfg(feature = "connectome")]
        let _ = lifl::formats::Connectome::read_matrices(&path, &path, lifl::formats::Direction::Undirected);
    }

    #[cfg(feature = "connectome")]
    #[test]
    fn on_arrays(bytes in select(&["plain.mat", "sparse.mat", "nested.mat", "types.mat", "stack.npy", "csr.npz", "one.npz"])
        .prop_flat_map(|name| overwritten(std::fs::read(super::support::sample("arrays").join(name)).unwrap())))
    {
        let folder = Folder::new();
        let path = folder.write("arrays.mat", bytes);
        let source = lifl::formats::MatrixSource::from(&path);
        for source in [source.clone().variable("study.subjects{2}"), source.clone().mean_of_layers(), source] {
            check(source.read());
        }
        check(read_synapses(&path));
    }

    #[cfg(feature = "fns")]
    #[test]
    fn on_experiments((file, bytes) in prop_oneof![
        (Just("config.xml"), damaged("<fns_config><glob_n>50</glob_n><!-- é --><node><id>1</id><k>4</k></node></fns_config>")),
        (Just("connectivity/centres.txt"), damaged("A 1 2 3\nB 4 5 6\nC 7 8 9")),
        (select(&["connectivity/conn_type.txt", "connectivity/Ne_xn_ratio.txt"]), damaged("0 8 1\n4 0 2\n3 5 0")),
    ]) {
        let folder = super::support::experiment("");
        folder.write(file, bytes);
        if let Some(experiment) = check(lifl::formats::fns::Experiment::read(folder.path())) {
            let _ = experiment.model().network().outline();
        }
    }

    #[cfg(feature = "connectome")]
    #[test]
    fn on_archives(bytes in damaged(super::support::zip(&[("weights.txt", b"0 1\n2 0"), ("tract_lengths.txt", b"0 9\n9 0")]))) {
        check(lifl::formats::Connectome::read(Folder::new().write("c.zip", bytes)));
    }

    #[cfg(feature = "config")]
    #[test]
    fn on_model_files(bytes in damaged(include_str!("../../data/formats/version_1/model.toml"))) {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/formats/version_1/model.toml");
        check(lifl::formats::model_file::parse(&String::from_utf8_lossy(&bytes), path));
    }
}
