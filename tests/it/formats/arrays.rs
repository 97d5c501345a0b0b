//! MAT-files and NumPy's files. `tests/data/formats/arrays/make.py` wrote the samples with SciPy.

use std::io::Write;

use lifl::Synapse;
use lifl::formats::{Connectome, Matrix, MatrixSource, read_spikes, read_synapses};

use super::support::{Folder, assert_refused, sample, zip};

const W: [f64; 9] = [0.0, 5.0, 0.0, 2.0, 0.0, 100.0, 0.0, 7.0, 0.0];

fn source(name: &str) -> MatrixSource {
    sample("arrays").join(name).into()
}

#[track_caller]
fn assert_holds(source: MatrixSource, change: impl Fn(f64) -> f64) {
    assert_eq!(source.read().unwrap().values(), W.map(change), "{source:?}");
}

/// An element of a MAT-file.
fn element(kind: u32, bytes: &[u8], is_big_endian: bool) -> Vec<u8> {
    let word = if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
    let mut element = [&word(kind)[..], &word(bytes.len() as u32), bytes].concat();
    element.resize(element.len().next_multiple_of(8), 0);
    element
}

/// A MAT-file with one matrix of doubles, whose `values` are stored as bytes, as MATLAB does.
pub(super) fn mat(size: u32, values: &[u8], is_big_endian: bool, is_compressed: bool) -> Vec<u8> {
    let word = if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
    let parts = [
        (6, [word(6), word(0)].concat()),
        (5, [word(size); 2].concat()),
        (1, b"w".into()),
        (2, values.into()),
    ];
    let mut body = element(
        14,
        &parts.map(|(kind, bytes)| element(kind, &bytes, is_big_endian)).concat(),
        is_big_endian,
    );
    if is_compressed {
        let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(&body).unwrap();
        let packed = packed.finish().unwrap();
        body = [&word(15)[..], &word(packed.len() as u32), &packed].concat();
    }
    [&[b' '; 124][..], if is_big_endian { b"\x01\0MI" } else { b"\0\x01IM" }, &body].concat()
}

pub(super) fn npy(kind: &str, is_column_major: bool, shape: &str, values: &[u8]) -> Vec<u8> {
    let order = if is_column_major { "True" } else { "False" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values]
        .concat()
}

#[test]
fn a_file_with_one_square_matrix_needs_no_name() {
    for name in [
        "plain.mat",
        "compressed.mat",
        "sparse.mat",
        "rows.npy",
        "columns.npy",
        "one.npz",
        "csr.npz",
        "csc.npz",
        "coo.npz",
        "coordinate.mtx",
        "array.mtx",
    ] {
        assert_holds(source(name), |value| value);
        let mut synapses = read_synapses(sample("arrays").join(name)).unwrap();
        synapses.sort_by_key(|synapse| (synapse.from, synapse.to));
        let expected = [(0, 1, 5.0), (1, 0, 2.0), (1, 2, 100.0), (2, 1, 7.0)];
        assert_eq!(
            synapses,
            expected.map(|(from, to, weight)| Synapse::new(from, to, weight)),
            "{name}"
        );
    }
    for (name, sign) in
        [("symmetric.mtx", 1.0), ("symmetric_array.mtx", 1.0), ("skew_array.mtx", -1.0)]
    {
        assert_eq!(
            source(name).read(),
            Ok(Matrix::from_fn(3, |row, column| W[3 * row + column] + sign * W[3 * column + row]))
        );
    }
    assert_eq!(read_synapses(sample("arrays/wide.npz")), Ok(vec![Synapse::new(1, 70_000, 0.5)]));
}

#[test]
fn every_numeric_type_is_read() {
    for file in ["types.mat", "types.npz"] {
        for kind in ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"] {
            assert_holds(source(file).variable(kind), |value| value);
        }
        assert_holds(source(file).variable("negative"), |value| -value);
    }
    assert_holds(source("types.npz").variable("f2"), |value| value);
    for name in ["dense", "sparse"] {
        assert_holds(source("logical.mat").variable(name), |value| value.min(1.0));
    }
}

#[test]
fn a_matrix_is_found_in_a_structure_a_cell_array_or_a_stack() {
    for (name, factor) in
        [("subjects{1}", 3.0), ("subjects{2}", 1.0), ("runs(1).sc", 2.0), ("runs(2).sc", 1.0)]
    {
        assert_holds(source("nested.mat").variable(format!("study.{name}")), |value| {
            factor * value
        });
    }
    for file in ["stack.mat", "stack.npy"] {
        assert_holds(source(file).layer(1), |value| 3.0 * value);
        assert_holds(source(file).mean_of_layers(), |value| 2.0 * value);
        assert_refused(source(file).read(), file, None, "a stack of 2 matrices");
        assert_refused(source(file).layer(2).read(), file, None, "must be below 2");
    }
    let connectome = Connectome::read(sample("arrays/connectome.mat")).unwrap();
    assert_eq!(connectome.weights().values(), W);
    assert_eq!(connectome.lengths().values(), W.map(|value| 10.0 * value));
}

#[test]
fn an_array_that_is_not_square_gives_its_rows() {
    let wide = [[0.0, 5.0, 0.0], [2.0, 0.0, 100.0]];
    assert_eq!(source("plain.mat").variable("bold").read_rows().unwrap(), wide);
    let folder = Folder::new();
    let rows = |bytes: Vec<u8>| MatrixSource::from(folder.write("w.npy", bytes)).read_rows();
    assert_eq!(rows(npy("|u1", false, "2, 3", &[0, 5, 0, 2, 0, 100])).unwrap(), wide);
    assert_eq!(rows(npy("|u1", true, "2, 3", &[0, 2, 5, 0, 0, 100])).unwrap(), wide);
    for square in [source("csc.npz"), source("stack.mat").layer(0), source("array.mtx")] {
        assert_eq!(square.read_rows().unwrap().concat(), W);
    }

    assert_refused(source("plain.mat").read_rows(), "plain.mat", None, "`bold` (2 by 3); name");
    let gap = [1.0, f64::NAN].map(f64::to_le_bytes).concat();
    for (bytes, cause) in [
        (npy("<f8", false, "1, 2", &gap), "row 1, column 2 is NaN"),
        (npy("|u1", false, "2, 0", &[]), "no array of two dimensions"),
        (npy("|u1", false, "1, 2, 3", &[1; 6]), "no array of two dimensions"),
        (npy("|u1", false, "1000001, 1", &vec![1; 1_000_001]), "at most 1000000 rows"),
    ] {
        assert_refused(rows(bytes), "w.npy", None, cause);
    }
}

#[test]
fn an_error_lists_the_variables_or_says_how_to_save_the_file() {
    for (file, cause) in [
        ("connectome.mat", "`sc` (3 by 3), `len` (3 by 3); name the one"),
        ("types.npz", "`f8` (3 by 3), `f4` (3 by 3)"),
        ("nested.mat", "`study.subjects{1}` (3 by 3)"),
        ("version_4.mat", "'-v7')"),
        ("objects.npy", "numpy.asarray"),
        ("wide.npz", "no square matrix here; the file holds an array (2 by 100000)"),
    ] {
        assert_refused(source(file).read(), file, None, cause);
    }
    assert_refused(
        source("plain.mat").variable("bold").read(),
        "plain.mat",
        None,
        "`bold` (2 by 3)",
    );
    assert_refused(read_spikes(sample("arrays/one.npz")), "one.npz", None, "a NumPy archive");
    let folder = Folder::new();
    let hdf5 = [format!("{:124}", "MATLAB 7.3 MAT-file").as_bytes(), b"\0\x02IM"].concat();
    assert_refused(Matrix::read(folder.write("w.mat", hdf5)), "w.mat", None, "'-v7')");
    let list = npy("|u1", false, "4, 3", &[1; 12]);
    assert_refused(read_synapses(folder.write("w.npy", list)), "w.npy", None, "sparse or square");
    let nan = npy("<f8", false, "1, 1", &f64::NAN.to_le_bytes());
    assert_refused(Matrix::read(folder.write("w.npy", nan)), "w.npy", None, "is NaN");
}

#[test]
fn a_small_file_that_claims_a_huge_matrix_is_refused() {
    let folder = Folder::new();
    let mut claims_bytes = mat(9_000, &[0; 8], false, false);
    claims_bytes[188..192].copy_from_slice(&(1u32 << 31).to_le_bytes());
    for (bytes, cause) in [
        (mat(2_000_000_000, &[0], false, true), "at most"),
        (mat(9_000, &[0], true, false), "has 1 values"),
        (claims_bytes, "expands"),
        (npy("<f8", false, "10001, 10001", &[]), "at most"),
        (npy("<f8", false, "10000, 10000", &[]), "ends too soon"),
        (npy("<f8", false, "99999999999, 99999999999", &[]), "beyond the limits"),
        (npy("<f8", false, &"(".repeat(500), &[]), "plain real numbers"),
        (b"\x93NUMPY\x02\0\xFF\xFF\xFF\xFF".into(), "impossible length"),
        (zip(&[("w.npy", &npy("<f8", false, "9000, 9000", &[]))]), "expands"),
    ] {
        assert_refused(Matrix::read(folder.write("w.bin", bytes)), "w.bin", None, cause);
    }
}

#[test]
fn a_file_that_is_cut_short_or_fails_its_checksum_is_refused() {
    let folder = Folder::new();
    for name in ["compressed.mat", "sparse.mat", "rows.npy", "csr.npz"] {
        let bytes = std::fs::read(sample("arrays").join(name)).unwrap();
        for length in 130..bytes.len() {
            assert!(Matrix::read(folder.write(name, &bytes[..length])).is_err(), "{name} {length}");
        }
    }
    let mut bytes = mat(2, &[1, 2, 3, 4], false, true);
    *bytes.last_mut().unwrap() ^= 1;
    assert_refused(Matrix::read(folder.write("w.mat", bytes)), "w.mat", None, "damaged");
}
