//! Connectomes, from values, matrices and archives.

use std::io::Read;

use lifl::Module;
use lifl::formats::{Connectome, Coupling, FormatError, Matrix};
use lifl::sink::RateCounter;

use super::support::{Folder, assert_refused, zip};

const WEIGHTS: &[u8] = b"5 1\n3 5";
const LENGTHS: &[u8] = b"0 20\n0 0";

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())
        .read_to_end(&mut packed)
        .unwrap();
    packed
}

fn read(archive: Vec<u8>) -> Result<Connectome, FormatError> {
    Connectome::read(Folder::new().write("c.zip", archive))
}

#[test]
fn an_archive_may_be_nested_compressed_and_from_a_mac() {
    let connectome = read(zip(&[
        ("__MACOSX/brain/._weights.txt", b"\0\x05"),
        ("__MACOSX/brain/weights.txt", b"\0\x05"),
        ("brain/Weights.TXT.bz2", &bzip2(WEIGHTS)),
        ("brain/tract_lengths.txt", LENGTHS),
        ("brain/centers.txt", b"label x y z\nArea 1 1 2 3 None\n  4 5 6.5 lTT\n"),
        ("brain/info.txt", b"anything"),
    ]))
    .unwrap();
    assert_eq!(connectome.weights().values(), [5.0, 3.0, 1.0, 5.0]);
    assert_eq!(connectome.names().unwrap(), ["Area 1", "lTT"]);
    assert_eq!(connectome.centres().unwrap(), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.5]]);
    assert!(connectome.warnings()[0].message().contains("a length of 0"));
}

#[test]
fn a_wrong_archive_is_refused() {
    let with_weights =
        |name, weights: &[u8]| read(zip(&[(name, weights), ("tract_lengths.txt", LENGTHS)]));
    assert_refused(with_weights("weights.txt", b"0 1\n-1 0"), "c.zip/weights.txt", 2, "is -1");
    let centres = ("centres.txt", &b"\"left\nV1\",1,2,3\nV2,4,5,6\n"[..]);
    let files = [("weights.txt", WEIGHTS), ("tract_lengths.txt", LENGTHS), centres];
    assert_refused(read(zip(&files)), "centres.txt", 1, "line break");
    assert_refused(with_weights("weights.txt", b"0"), "tract_lengths.txt", 2, "2 here and 1");
    assert_refused(with_weights("weights.txt.bz2", WEIGHTS), "weights.txt.bz2", None, "damaged");
    assert_refused(with_weights("w.txt", WEIGHTS), "c.zip", None, "no `weights.txt`");
    assert_refused(
        read(zip(&[("a/weights.txt", WEIGHTS), ("b/weights.txt", WEIGHTS)])),
        "c.zip",
        None,
        "keep one",
    );
    assert_refused(read(WEIGHTS.to_vec()), "c.zip", None, "not a zip archive");
    let reordered = zip(&[("weights.csv", b"A,B\n0,1\n1,0"), ("lengths.csv", b"B,A\n0,1\n1,0")]);
    assert_refused(read(reordered), "lengths.csv", 2, "use one order");
}

#[test]
fn what_expands_hugely_is_refused() {
    let streams = bzip2(&vec![b'0'; 1 << 20]).repeat(257);
    assert_refused(read(zip(&[("weights.txt.bz2", &streams)])), "weights.txt.bz2", None, "expands");

    // The size that the central directory declares is enough to refuse a file unread.
    let mut archive = zip(&[("weights.txt", WEIGHTS)]);
    let entry = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert_refused(read(archive), "weights.txt", None, "expands");
}

fn in_units_of(unit: f64) -> Connectome {
    let weights = Matrix::from_fn(4, |from, to| unit * [9.0, 1.0, 0.001, 3.0][(4 + to - from) % 4]);
    Connectome::new(weights, Matrix::from_fn(4, |_, _| 40.0)).unwrap()
}

#[test]
fn a_coupling_turns_strengths_into_synapses() {
    let counts = |connectome: Connectome, coupling: Coupling| {
        let outline = connectome.network(&Module::new(10), coupling).unwrap().outline().unwrap();
        outline
            .edges()
            .filter(|edge| edge.from.index() == 0)
            .map(|edge| edge.synapse_count)
            .collect::<Vec<_>>()
    };
    assert_eq!(counts(in_units_of(1.0), 2.6.into()), [3, 8]);
    assert_eq!(counts(in_units_of(1e-6), Coupling::per_region(100.0)), [25, 75]);
    assert_eq!(counts(in_units_of(0.0), Coupling::default()), [0_usize; 0]);
    assert!(in_units_of(1.0).network(&Module::new(10), f64::NAN).is_err());
}

#[test]
fn the_default_model_is_alive_in_any_unit() {
    for unit in [1e-6, 1e6] {
        let mut rates = RateCounter::new();
        in_units_of(unit)
            .model()
            .engine()
            .unwrap()
            .build()
            .unwrap()
            .run_until(1_000.0, &mut rates)
            .unwrap();
        assert!((5.0..40.0).contains(&rates.mean_rate()), "{} Hz", rates.mean_rate());
    }
}

#[test]
fn wrong_values_are_refused() {
    let filled = |size, value| Matrix::from_fn(size, |_, _| value);
    let message = |weights, lengths| Connectome::new(weights, lengths).unwrap_err().to_string();
    assert!(message(filled(2, 1.0), filled(3, 1.0)).contains("2 rows and the lengths 3"));
    assert!(
        message(filled(2, 1.0), filled(2, f64::NAN)).contains("length from region 0 to 1 is NaN")
    );
    assert!(in_units_of(1.0).named(["A"]).is_err());
    assert!(Matrix::from_rows([[1.0, 2.0]]).is_err());
}
