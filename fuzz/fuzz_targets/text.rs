//! Gives each input to every reader of text: lists, tables, literals, Matrix Market and centres.

#![no_main]

mod scratch;

use lifl::formats::{Connectome, Direction, ListFormat, Matrix, MatrixSource, TimeUnit};
use scratch::{check_matrix, check_synapses, checked, file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let variant = bytes.len();
    let path = file(["list.csv", "list.gdf", "firing_r.csv"][variant % 3], bytes);
    let format = match variant % 5 {
        0 => ListFormat::new().time_unit(TimeUnit::Seconds).first_index(1),
        1 => ListFormat::new().columns(["source", "-", "time"]),
        2 => ListFormat::new().heading("source", "a b"),
        _ => ListFormat::new(),
    };
    for spike in checked(format.read_spikes(&path)).unwrap_or_default() {
        assert!((0.0..f64::INFINITY).contains(&spike.time()));
    }
    check_synapses(format.read_synapses(&path));

    // A matrix of thousands of rows is allowed, and filling it would take most of the time.
    let has_thousands = bytes.split(|byte| !byte.is_ascii_digit()).any(|digits| digits.len() == 4)
        || bytes.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e3"));
    if !has_thousands {
        check_matrix(Matrix::read(&path));
        check_matrix(MatrixSource::from(&path).edge_list(format).read());
        let direction = [Direction::RowToColumn, Direction::Undirected][variant % 2];
        let _ = Connectome::read_matrices(&path, &path, direction).map(|it| it.losses(1.0));
        let pair = Matrix::from_fn(2, |_, _| 1.0);
        let _ = Connectome::builder().weights(pair).centres(&path).lengths_from_centres().build();
    }
});
