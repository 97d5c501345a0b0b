//! Matrices, as users really save them.

use lifl::formats::Matrix;

use super::support::{Folder, as_saved, assert_refused};

const VALUES: [f64; 9] = [0.0, 1.5, 4.0, -2.0, 0.0, 0.25, 3.0, 1250.0, 0.0];

/// Reads `text` in every encoding.
fn assert_reads(text: &str, names: Option<[&str; 3]>) {
    let folder = Folder::new();
    for bytes in as_saved(text) {
        let matrix = Matrix::read(folder.write("m.txt", bytes))
            .unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(matrix.values(), VALUES, "{text}");
        assert_eq!(
            matrix.names().map(<[String]>::to_vec),
            names.map(|names| names.map(String::from).to_vec()),
            "{text}"
        );
    }
}

#[test]
fn every_layout_gives_the_same_values() {
    for text in [
        "0 1.5 4\n-2 0 0.25\n3 1250 0\n",
        "   0    1.5  4.0000000e+00 \n  -2    0    2.5E-1\n  +3 1250    0\n",
        "0\t1.5\t4\t\n-2\t0\t0.25\t\n3\t1250\t0\t\n",
        "0\t\t1.5\t4\n-2\t0\t\t\t0.25\n3\t1250\t0\n",
        "0 1.5\t4\n-2\t0 0.25\n3 1250 0\n",
        "0,1.5,4,\n-2,0,0.25,\n,,,\n3,1250,0,\n",
        "0, 1.5, 4;\n-2, 0, 0.25;\n3, 1250, 0;\n",
        "sep=;\n0;1,5;4\n-2;0;0,25\n3;1250;0\n",
        "0;1.5;4;\n-2;0;0.25;\n3;1250;0;\n",
        "0\t1,5\t4\n-2\t0\t0,25\n3\t1250\t0\n",
        "0 1,5 4\n-2 0 0,25\n3 1250 0\n",
        "\"0\",\"1,5\",\"4\"\n\"-2\",\"0\",\"0,25\"\n\"3\",\"1250\",\"0\"\n",
        ",,,\n,0,1.5,4\n,-2,0,0.25\n,3,1250,0\n",
        "# 1 2 3\n0 1.5 4 % first row\n% more\n-2 0 0.25\n// and more\n3 1250 0\n",
        "Tract lengths [mm], subject 150\n0 1.5 4\n-2 0 0.25\n3 1250 0\n",
        "Tract lengths (mm):\n0 1.5 4\n-2 0 0.25\n3 1250 0\n",
        "# source x target\n0 1.5 4\n-2 0 0.25\n3 1250 0\n",
        "# from i to j\n0 1.5 4\n-2 0 0.25\n3 1250 0\n",
        "Subject 150\n0 1.5 4\n-2 0 0.25\n3 1250 0\n",
        "Version 1.5;;\n0;1,5;4\n-2;0;0,25\n3;1250;0\n",
        ",0,1,2\n0,0,1.5,4\n1,-2,0,0.25\n2,3,1250,0\n",
        "  1 2 3\n1 0 1.5 4\n2 -2 0 0.25\n3 3 1250 0\n",
        "W = [0 1.5 4; -2, 0, 0.25\n3 ...\n 1250 0]; % from MATLAB\n",
        "[[0, 1.5,\n  4],\n [-2, 0, 0.25],\n [3, 1250, 0]]\n",
    ] {
        assert_reads(text, None);
    }
}

#[test]
fn another_code_page_is_refused_only_in_names() {
    // "Кора" in Windows-1251.
    let (folder, word) = (Folder::new(), &b"\xCA\xEE\xF0\xE0"[..]);
    let read = |parts: &[&[u8]]| Matrix::read(folder.write("m.txt", parts.concat()));
    assert_refused(read(&[b"V1,0,1\n", word, b",1,0\n"]), "m.txt", 2, "save the file as UTF-8");
    assert_eq!(read(&[b"# ", word, b"\n0,1\n1,0\n"]).unwrap().size(), 2);
    assert_eq!(read(&["V1,Êîðà\n0,1\n1,0\n".as_bytes()]).unwrap().names().unwrap()[1], "Êîðà");
}

#[test]
fn names_come_from_a_header_or_a_column() {
    for text in [
        "Área 1,V2,left MT\n0,1.5,4\n-2,0,0.25\n3,1250,0\n",
        "Área 1\t0\t1.5\t4\nV2\t-2\t0\t0.25\nleft MT\t3\t1250\t0\n",
        "\"Área 1\" 0 1.5 4\nV2 -2 0 0.25\nleft MT 3 1250 0\n",
        "Weights, 2024\n;Área 1;V2;left MT\nÁrea 1;0;1,5;4\nV2;-2;0;0,25\nleft MT;3;1250;0\n",
        "region\tÁrea 1\tV2\tleft MT\nÁrea 1\t0\t1.5\t4\nV2\t-2\t0\t0.25\nleft MT\t3\t1250\t0\n",
        ",1,2,3\nÁrea 1,0,1.5,4\nV2,-2,0,0.25\nleft MT,3,1250,0\n",
        "REGION,a1,v2,mt\n\"Área 1\",0,1.5,4\n V2 ,-2,0,0.25\nleft MT,3,1250,0\n",
        "\"Área 1\" \"V2\" \"left MT\"\n\"Área 1\" 0 1.5 4\n\"V2\" -2 0 0.25\n\"left MT\" 3 1250 0\n",
    ] {
        assert_reads(text, Some(["Área 1", "V2", "left MT"]));
    }
    let mixed = Folder::new();
    let mixed = Matrix::read(mixed.write("m.csv", b"\xC3\xA9,\x80\xE9\n0,1\n1,0")).unwrap();
    assert_eq!(mixed.names().unwrap(), ["é", "€é"]);
    let quoted = Matrix::parse("\"a, \"\"b\"\"\",=c\n0,1\n2,0").unwrap();
    assert_eq!(quoted.names().unwrap(), ["a, \"b\"", "=c"]);
}

#[test]
fn one_cell_is_a_matrix() {
    for text in ["0.07", "7,0000000e-02\r\n", "Weights\n0.07;\n", "0,07;"] {
        assert_eq!(Matrix::parse(text).unwrap(), Matrix::from_rows([[0.07]]).unwrap(), "{text}");
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_on_its_line() {
    for (text, line, cause) in [
        ("1 2 3\n\n4 5\n6 7 8", 3, "this one has 2 and others have 3"),
        ("1 2\n3 4 5\n6 7 8", 1, "this one has 2 and others have 3"),
        ("1 2\n3 4\n5 6", 3, "3 by 2"),
        ("A 0 1 2\nB 1 0 2", 2, "2 by 3"),
        ("1,2,3\n4,,6\n7,8,9", 2, "column 2, the cell is empty"),
        ("\t2\t3\n4\t\t6\n7\t8\t", 1, "column 1, the cell is empty"),
        ("1,2\n3,", 2, "empty or missing"),
        ("A,0,n/a\nB,1,0", 1, "`n/a` is not a number"),
        ("A,\"B\nC\"\n0,1\n1,0", 1, "line break"),
        ("1 2\nNaN 4", 2, "`NaN` is not a finite number"),
        ("1 1e999\n3 4", 1, "not a finite number"),
        ("1 x\n3 4", 1, "`x` is not a number"),
        ("1,2\n#N/A,4", 2, "`#N/A` is not a number"),
        ("1 2\n3 4\nthe end", 3, "`the` is not a number"),
        ("0\t1,250\n2,500\t0", 1, "decimals or thousands"),
        ("0;1,5\n2.500;0", 1, "on line 2 has a point"),
        (",B,A\nA,0,1\nB,2,0", 1, "`B` is region 1 here but region 2"),
        ("a = [1 2; 3 4];\nb = [5];", 2, "a second matrix"),
        ("a = [1 2\n3 4", 1, "never closed"),
        ("a = [1 2; 3 4]';", 1, "follows the matrix"),
        ("a = [1,,2; 3 4];", 1, "empty"),
        ("1 2\n3 \0", 2, "zero byte"),
    ] {
        assert_refused(Matrix::parse(text), "matrix", line, cause);
    }
    assert_refused(Matrix::parse("# nothing\n"), "matrix", None, "no numbers");
}

#[test]
fn files_are_found_in_any_case_and_others_are_refused() {
    let folder = Folder::new();
    folder.write("Data/WEIGHTS.TXT", "7");
    assert_eq!(Matrix::read(folder.path().join("data/weights.txt")).unwrap().values(), [7.0]);
    assert_refused(
        Matrix::read(folder.path().join("data/absent.txt")),
        "absent.txt",
        None,
        "no such file",
    );
    assert_refused(Matrix::read(folder.path().join("data")), "Data", None, "a folder");
    assert_refused(Matrix::read(folder.write("w.xlsx", b"PK\x03\x04")), "w.xlsx", None, "as CSV");
}

#[test]
fn a_matrix_beyond_the_limit_is_refused() {
    let beyond = 10_001;
    assert_refused(Matrix::parse(&"1 ".repeat(beyond)), "matrix", 1, "at most");
    assert_refused(Matrix::parse(&"1\n".repeat(beyond)), "matrix", beyond, "at most");
}

#[test]
fn literals_keep_their_names_and_order() {
    let folder = Folder::new();
    let path = folder.write(
        "bands.m",
        "% MEG\r\nalpha__7_5 =[1 0.5;0.25 1];\r\n\r\nbeta = [\r\n2\r\n]; c = [3]",
    );
    let expected =
        [("alpha__7_5", vec![1.0, 0.5, 0.25, 1.0]), ("beta", vec![2.0]), ("c", vec![3.0])];
    let literals = Matrix::read_literals(path).unwrap();
    let read: Vec<_> =
        literals.iter().map(|(name, matrix)| (name.as_str(), matrix.values().to_vec())).collect();
    assert_eq!(read, expected);
    assert_refused(
        Matrix::read_literals(folder.write("plain.txt", "1")),
        "plain.txt",
        None,
        "no literal",
    );
}
