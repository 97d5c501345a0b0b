//! Connectomes as they come, through the builder and through the keys of `[connectome]`.

use lifl::formats::{
    Connectome, ConnectomeBuilder, Direction, FormatError, ListFormat, Matrix, MatrixSource,
    Normalisation, model_file,
};
use lifl::{Model, Module};

use super::support::{Folder, as_saved, assert_refused, fingerprint, sample};

const COUNTS: &str = ",A,B,C\nA,9,1,3\nB,4,9,0\nC,0,12,9\n";

fn files() -> Folder {
    let folder = Folder::new();
    for (name, text) in [
        ("counts.csv", COUNTS),
        ("second.csv", "0 3 1\n0 0 0\n2 0 0"),
        ("mm.csv", "0 10 20\n30 0 nan\n-1 40 0"),
        ("second_mm.csv", "0 20 40\n0 0 0\n50 nan 0"),
        ("upper.csv", "0 1 3\n0 0 4\n0 0 0"),
        ("centres.txt", "A 0 0 0\nB 30 0 0\nC 0 40 0"),
        ("named.csv", "C,B,12,40\nA,B,1,10\nA,C,3,20\nB,A,4,30\n"),
        ("numbered.csv", "1 2 1\n1 3 3\n2 1 4\n3 2 12\n"),
    ] {
        folder.write(name, text);
    }
    folder
}

fn read(folder: &Folder, keys: &str) -> Result<Model, FormatError> {
    let text = format!("version = 1\n[connectome]\nscale = 10\n{}", keys.replace("; ", "\n"));
    model_file::read(folder.write("model.toml", text)).map(|(model, _)| model)
}

/// Checks the weights and the lengths of the tracts, and that the `keys` give the same network.
#[track_caller]
fn assert_gives(
    folder: &Folder,
    builder: ConnectomeBuilder,
    keys: &str,
    tracts: &[(usize, usize, f64, f64)],
) {
    let connectome = builder.build().unwrap();
    let pairs =
        (0..connectome.size()).flat_map(|from| (0..connectome.size()).map(move |to| (from, to)));
    let used = pairs.filter(|&(from, to)| from != to && connectome.weights()[(from, to)] > 0.0);
    let found: Vec<_> =
        used.map(|at| (at.0, at.1, connectome.weights()[at], connectome.lengths()[at])).collect();
    assert_eq!(found, tracts);
    let expected = Model::new(connectome.network(&Module::new(100), 10.0).unwrap());
    assert_eq!(fingerprint(&read(folder, keys).unwrap()), fingerprint(&expected), "{keys}");
}

const TRACTS: [(usize, usize, f64, f64); 4] =
    [(0, 1, 1.0, 10.0), (0, 2, 3.0, 20.0), (1, 0, 4.0, 30.0), (2, 1, 12.0, 40.0)];

#[test]
fn weights_are_thinned_and_reshaped() {
    let folder = files();
    let base = || {
        Connectome::builder()
            .weights(folder.path().join("counts.csv"))
            .lengths(folder.path().join("mm.csv"))
    };
    for (builder, keys, weights) in [
        (base(), "", [1.0, 3.0, 4.0, 12.0]),
        (base().threshold(3.0), "threshold = 3", [0.0, 3.0, 4.0, 12.0]),
        (base().density(0.3), "density = 0.3", [0.0, 0.0, 4.0, 12.0]),
        (base().power(2.0), "power = 2", [1.0, 9.0, 16.0, 144.0]),
        (base().logarithm(), "logarithm = true", [1.0, 3.0, 4.0, 12.0].map(libm::log1p)),
        (
            base().normalise(Normalisation::Max),
            "normalise = 'max'",
            [1.0 / 12.0, 0.25, 4.0 / 12.0, 1.0],
        ),
        (base().normalise(Normalisation::Sum), "normalise = 'sum'", [0.05, 0.15, 0.2, 0.6]),
        (
            base().normalise(Normalisation::Incoming),
            "normalise = 'incoming'",
            [1.0 / 13.0, 1.0, 1.0, 12.0 / 13.0],
        ),
        (
            base().normalise(Normalisation::Outgoing),
            "normalise = 'outgoing'",
            [0.25, 0.75, 1.0, 1.0],
        ),
        (
            base().normalise(Normalisation::Max).power(2.0).threshold(4.0),
            "normalise = 'max'; power = 2; threshold = 4",
            [0.0, 0.0, 1.0 / 9.0, 1.0],
        ),
    ] {
        let tracts = TRACTS
            .into_iter()
            .zip(weights)
            .map(|((from, to, _, length), weight)| (from, to, weight, length));
        let keys = format!("weights = 'counts.csv'; lengths = 'mm.csv'; {keys}");
        assert_gives(
            &folder,
            builder,
            &keys,
            &tracts.filter(|tract| tract.2 > 0.0).collect::<Vec<_>>(),
        );
    }
}

#[test]
fn regions_are_chosen_and_subjects_averaged() {
    let folder = files();
    let at = |name| folder.path().join(name);
    let base = || Connectome::builder().weights(at("counts.csv")).lengths(at("mm.csv"));
    let keys = |more| format!("weights = 'counts.csv'; lengths = 'mm.csv'; {more}");
    assert_gives(
        &folder,
        base().regions(["C"]).regions([1]),
        &keys("regions = ['C', 1]"),
        &[(0, 1, 12.0, 40.0)],
    );
    assert_eq!(base().regions([2, 0]).build().unwrap().names().unwrap(), ["C", "A"]);
    assert_eq!(base().build().unwrap().weights().names().unwrap(), ["A", "B", "C"]);
    let pair = [TRACTS[0], TRACTS[2]];
    assert_gives(&folder, base().without_regions(["C"]), &keys("without_regions = 'C'"), &pair);
    assert_gives(&folder, base().regions(0..2), &keys("regions = { first = 0, last = 1 }"), &pair);

    folder.write("mm.csv", "0 10 20\n30 0 nan\n0 40 0");
    let means = [
        (0, 1, 2.0, 15.0),
        (0, 2, 2.0, 30.0),
        (1, 0, 2.0, 30.0),
        (2, 0, 1.0, 50.0),
        (2, 1, 6.0, 40.0),
    ];
    let both = "weights = ['counts.csv', 'second.csv']; lengths = ['mm.csv', 'second_mm.csv']";
    assert_gives(
        &folder,
        base().weights(at("second.csv")).lengths(at("second_mm.csv")),
        both,
        &means,
    );
    for (subject, weights, lengths) in
        [("a", "counts.csv", "mm.csv"), ("b", "second.csv", "second_mm.csv")]
    {
        folder.write(&format!("{subject}/sc_counts.csv"), std::fs::read(at(weights)).unwrap());
        folder.write(&format!("{subject}/DTI_LEN.txt"), std::fs::read(at(lengths)).unwrap());
    }
    assert_gives(
        &folder,
        Connectome::builder().archive(at("a")).archive(at("b")),
        "path = ['a', 'b']",
        &means,
    );

    std::fs::copy(sample("arrays/stack.mat"), at("stack.mat")).unwrap();
    let stack = MatrixSource::from(at("stack.mat"));
    let builder =
        Connectome::builder().weights(stack.clone().mean_of_layers()).lengths(stack.layer(0));
    let keys = "weights = { file = 'stack.mat', layer = 'mean' }; lengths = { file = 'stack.mat', variable = 'sc', layer = 0 }";
    assert_gives(
        &folder,
        builder,
        keys,
        &[(0, 1, 10.0, 5.0), (1, 0, 4.0, 2.0), (1, 2, 200.0, 100.0), (2, 1, 14.0, 7.0)],
    );
}

#[test]
fn a_triangle_is_mirrored_and_lengths_come_from_the_centres() {
    let folder = files();
    std::fs::copy(sample("arrays/centres.npy"), folder.path().join("centres.npy")).unwrap();
    let tracts = [
        (0, 1, 1.0, 30.0),
        (0, 2, 3.0, 40.0),
        (1, 0, 1.0, 30.0),
        (1, 2, 4.0, 50.0),
        (2, 0, 3.0, 40.0),
        (2, 1, 4.0, 50.0),
    ];
    for centres in ["centres.txt", "centres.npy"] {
        let builder = Connectome::builder()
            .weights(folder.path().join("upper.csv"))
            .centres(folder.path().join(centres));
        let builder = builder.lengths_from_centres().direction(Direction::Undirected);
        assert_eq!(builder.build().unwrap().warnings(), []);
        let keys = format!(
            "weights = 'upper.csv'; centres = '{centres}'; lengths = 'centres'; direction = 'undirected'"
        );
        assert_gives(&folder, builder, &keys, &tracts);
    }
    let archive = Connectome::builder()
        .archive(sample("cases/triangular-tvb-folder"))
        .direction(Direction::Undirected);
    assert_eq!(
        archive.build().unwrap().lengths().values(),
        [0.0, 40.0, 60.0, 40.0, 0.0, 50.0, 60.0, 50.0, 0.0]
    );
}

#[test]
fn a_symmetrised_tract_has_the_mean_of_both_ways() {
    let matrix = |rows| Matrix::from_rows(rows).unwrap();
    let weights = matrix([[0.0, 6.0, 1.0], [2.0, 0.0, 0.0], [0.0, 0.0, 0.0]]);
    let lengths = matrix([[0.0, 40.0, 70.0], [50.0, 0.0, 0.0], [0.0, 0.0, 0.0]]);
    let builder = Connectome::builder().weights(weights).lengths(lengths);
    let error = builder.clone().direction(Direction::Undirected).build().unwrap_err().to_string();
    assert!(error.contains("`symmetrised`"), "{error}");
    let connectome = builder.direction(Direction::Symmetrised).build().unwrap();
    assert_eq!(connectome.weights().values(), [0.0, 4.0, 0.5, 4.0, 0.0, 0.0, 0.5, 0.0, 0.0]);
    assert_eq!(connectome.lengths().values(), [0.0, 45.0, 70.0, 45.0, 0.0, 0.0, 70.0, 0.0, 0.0]);
}

#[test]
fn an_edge_list_goes_by_name_or_by_number() {
    let folder = files();
    let at = |name| folder.path().join(name);
    let list = |name, format| {
        Connectome::builder().weights(MatrixSource::from(at(name)).edge_list(format))
    };
    assert_gives(
        &folder,
        list("named.csv", ListFormat::new()).centres(at("centres.txt")),
        "edges = 'named.csv'; centres = 'centres.txt'",
        &TRACTS,
    );
    assert_eq!(
        list("named.csv", ListFormat::new()).build().unwrap().names().unwrap(),
        ["C", "B", "A"]
    );
    let keys = "edges = { file = 'numbered.csv', first_index = 1 }; lengths = 'mm.csv'";
    assert_gives(
        &folder,
        list("numbered.csv", ListFormat::new().first_index(1)).lengths(at("mm.csv")),
        keys,
        &TRACTS,
    );

    let warning = |builder: ConnectomeBuilder| {
        builder.fixed_length(1.0).build().unwrap().warnings()[0].to_string()
    };
    assert!(warning(list("numbered.csv", ListFormat::new())).contains("`first_index = 1`"));
    folder.write("slip.csv", "V1,MT,1\nmt,V1,1\n");
    assert!(
        warning(list("slip.csv", ListFormat::new())).contains("`MT` and `mt` are taken for two")
    );
    // Three rows of three numbers are not taken for a matrix.
    let ring = folder.write("ring.csv", "source,target,weight\n0,1,5\n1,2,6\n2,0,7\n");
    assert_eq!(
        Matrix::read(&ring).unwrap().values(),
        [0.0, 5.0, 0.0, 0.0, 0.0, 6.0, 7.0, 0.0, 0.0]
    );
    assert!(warning(Connectome::builder().weights(ring)).contains("undirected"));
}

#[test]
fn r_and_pandas_may_number_the_rows_and_leave_gaps() {
    let folder = Folder::new();
    for (text, names) in [
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",NA,1,NA\n\"2\",1,NA,2\n\"3\",NA,2,NA\n", ""),
        ("\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 0\n\"2\" 1 0 2\n\"3\" 0 2 0\n", ""),
        ("\"\";\"X1\";\"X2\";\"X3\"\n\"1\";0;1,0;0\n\"2\";1;0;2\n\"3\";0;2;0\n", ""),
        (",A,B,C\n0,0,1,0\n1,1,0,2\n2,0,2,0\n", "A B C"),
        (",NA,B,C\nNA,NA,1,NA\nB,1,NA,2\nC,NA,2,NA\n", "NA B C"),
        ("NA 1 NA\n1 NA 2\nNA 2 NA\n", ""),
        (",1,\n1,,2\n,2,\n", ""),
        (",0,1,2\n0,,1.0,\n1,1.0,,2.0\n2,,2.0,\n", ""),
        (",A,B,C\nA,,1,\nB,1,,2\nC,,2,\n", "A B C"),
        ("len = [NaN 1 Inf; 1 NaN 2; Inf 2 NaN];", ""),
    ] {
        for bytes in as_saved(text) {
            let weights = Matrix::parse("0 1 0\n1 0 1\n0 1 0").unwrap();
            let connectome = Connectome::builder()
                .weights(weights)
                .lengths(folder.write("mm.csv", bytes))
                .build();
            let connectome = connectome.unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert_eq!(
                connectome.lengths().values(),
                [0.0, 1.0, 0.0, 1.0, 0.0, 2.0, 0.0, 2.0, 0.0],
                "{text}"
            );
            assert_eq!(connectome.names().unwrap_or_default().join(" "), names, "{text}");
        }
    }
}

#[test]
fn centres_may_have_more_columns() {
    let folder = Folder::new();
    for (text, names) in [
        ("A 1 2 3 1\nB 4 5 6 0\n", ["A", "B"]),
        ("A 1 2 3 0.5 0.5 left\nB 4 5 6 0.5 0.5 right\n", ["A", "B"]),
        ("left A 1 2 3 7\nleft B 4 5 6 7\n", ["left A", "left B"]),
        ("Area 1 1 2 3\nArea 2 4 5 6\n", ["Area 1", "Area 2"]),
        ("1001 1 2 3 1\n1002 4 5 6 1\n", ["1001", "1002"]),
        ("ROI Label,ROI Name,R,A,S\n1,A,1,2,3\n2,B,4,5,6\n", ["A", "B"]),
        ("name,volume,x,y,z\nA,900,1,2,3\nB,800,4,5,6\n", ["A", "B"]),
    ] {
        let builder = Connectome::builder()
            .weights(Matrix::from_fn(2, |_, _| 1.0))
            .centres(folder.write("c.txt", text));
        let connectome = builder.lengths_from_centres().build().unwrap();
        assert_eq!(connectome.names().unwrap(), names, "{text}");
        assert_eq!(connectome.centres().unwrap(), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], "{text}");
    }
}

#[test]
fn a_region_that_only_sends_is_named_too() {
    let connectome = Connectome::builder()
        .weights(Matrix::parse(COUNTS).unwrap())
        .fixed_length(1.0)
        .build()
        .unwrap();
    let losses: Vec<_> = connectome.losses(0.15).iter().map(ToString::to_string).collect();
    assert!(
        losses[0].starts_with("2 of 4 tracts (50.0%) round to no synapse, with 20.0% of"),
        "{losses:?}"
    );
    assert_eq!(
        losses[1..],
        [
            "region `C` is left without any synapse from another",
            "region `A` is left without any synapse to another"
        ]
    );
    assert_eq!(connectome.losses(1.0), []);
}

#[test]
fn what_cannot_be_meant_is_refused() {
    let folder = files();
    folder.write("twice.csv", "from,to\nA,B\nA,B\n");
    folder.write("stranger.csv", "A,D,1\n");
    folder.write("far.csv", "0,4000000000,1\n");
    for (keys, file, line, cause) in [
        ("weights = 'second.csv'; lengths = 'mm.csv'", "mm.csv", Some(3), "row 3, column 1 is -1"),
        ("weights = 'upper.csv'; lengths = 'mm.csv'", "mm.csv", Some(2), "row 2, column 3 is NaN"),
        ("weights = 'second_mm.csv'; lengths = 1", "second_mm.csv", Some(3), "is NaN"),
        (
            "weights = 'counts.csv'; lengths = 1; direction = 'undirected'",
            "counts.csv",
            Some(2),
            "triangular or symmetric",
        ),
        ("weights = 'counts.csv'", "counts.csv", None, "one number of mm"),
        ("weights = 'counts.csv'; lengths = 'centres'", "counts.csv", None, "there are none"),
        (
            "weights = 'counts.csv'; lengths = 1; regions = ['a']",
            "model.toml",
            Some(2),
            "did you mean `A`?",
        ),
        ("weights = 'counts.csv'; lengths = 1; regions = ['A', 0]", "model.toml", Some(2), "twice"),
        (
            "weights = 'counts.csv'; lengths = 1; without_regions = [3]",
            "model.toml",
            Some(2),
            "below 3",
        ),
        ("weights = 'counts.csv'; lengths = 1; power = 999", "counts.csv", None, "lower power"),
        ("weights = 'numbered.csv'; lengths = 1", "numbered.csv", Some(4), "the key `edges`"),
        ("edges = 'twice.csv'; lengths = 1", "twice.csv", Some(3), "on line 2 too"),
        (
            "edges = 'stranger.csv'; centres = 'centres.txt'",
            "stranger.csv",
            Some(1),
            "no region called `D`",
        ),
        ("edges = 'far.csv'; lengths = 1", "far.csv", None, "10000 at most"),
    ] {
        assert_refused(read(&folder, keys), file, line, cause);
    }
}
