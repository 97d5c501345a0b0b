//! Matrix Market files, as matrices and as synapses.

use lifl::Synapse;
use lifl::formats::{Matrix, read_synapses};

use super::support::{Folder, as_saved, assert_refused};

fn market(kind: &str, rest: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% é\n{rest}\n")
}

#[test]
fn every_kind_gives_its_matrix() {
    let folder = Folder::new();
    for (kind, rest, values) in [
        ("coordinate real general", "2 2 3\n1 2 0.5\n2 1 1\n2 1 2", [0.0, 0.5, 3.0, 0.0]),
        ("Coordinate Integer Symmetric", "2 2 2\n1 1 7\n2 1 3", [7.0, 3.0, 3.0, 0.0]),
        ("coordinate real skew-symmetric", "2 2 1\n2 1 3", [0.0, -3.0, 3.0, 0.0]),
        ("coordinate pattern general", "2 2 1\n1 2", [0.0, 1.0, 0.0, 0.0]),
        ("array real general", "2 2\n1\n2\n3\n4", [1.0, 3.0, 2.0, 4.0]),
        ("array real symmetric", "2 2\n1\n2\n3", [1.0, 2.0, 2.0, 3.0]),
    ] {
        for bytes in as_saved(&market(kind, rest)) {
            assert_eq!(
                Matrix::read(folder.write("m.txt", bytes)).unwrap().values(),
                values,
                "{kind}"
            );
        }
    }
}

#[test]
fn synapses_go_from_row_to_column_in_a_matrix_of_any_size() {
    let folder = Folder::new();
    let read = |kind, rest| read_synapses(folder.write("w.wmat", market(kind, rest)));
    assert_eq!(
        read("coordinate real general", "2 90000 1\n2 90000 0.5"),
        Ok(vec![Synapse::new(1, 89_999, 0.5)])
    );
    assert_eq!(
        read("coordinate real symmetric", "3 3 1\n3 1 0.5"),
        Ok(vec![Synapse::new(2, 0, 0.5), Synapse::new(0, 2, 0.5)])
    );
    assert_eq!(read("array real general", "1 2\n0\n4"), Ok(vec![Synapse::new(0, 1, 4.0)]));
    assert_refused(read("coordinate real general", "2 2 1\n1 2 -1"), "w.wmat", 4, "is -1");
}

#[test]
fn a_wrong_file_is_refused_on_its_line() {
    let general = "coordinate real general";
    for (kind, rest, line, cause) in [
        ("coordinate complex general", "1 1 1\n1 1 1 1", 1, "`complex`"),
        (general, "2 2 2\n1 2 1", 3, "announces 2 entries, and the file has 1"),
        (general, "2 2 1\n1 2 1\n2 1 1", 5, "one entry more"),
        (general, "2 2 1\n0 1 1", 4, "the row is 0, but must be from 1 to 2"),
        (general, "2 2 1\n1 2", 4, "has 3 numbers"),
        (general, "2 3 0", 3, "2 by 3"),
        (general, "4000000000 4000000000 4000000000", 3, "10000 rows and columns at most"),
        ("array real symmetric", "4294967295 4294967295", 3, "at most"),
        ("coordinate real symmetric", "2 2 2\n1 2 1\n2 1 1", 5, "one triangle"),
    ] {
        assert_refused(Matrix::parse(&market(kind, rest)), "matrix", line, cause);
    }
    let folder = Folder::new();
    assert_refused(
        read_synapses(folder.write("w.mtx", "4 4 1\n1 2 3\n")),
        "w.mtx",
        1,
        "starts with",
    );
    let octave = "# Created by Octave 9\n# name: w\n# type: sparse matrix\n# nnz: 1\n1 2 3\n";
    assert_refused(read_synapses(folder.write("w.mat", octave)), "w.mat", None, "save -v7");
}
