//! Gives each input to the readers of `.mat`, `.npy` and `.npz` files.

#![no_main]

mod scratch;

use lifl::formats::{MatrixSource, read_synapses};
use scratch::{check_matrix, check_synapses, file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.iter().take(256).all(|&byte| byte != 0) {
        return; // Text has a target of its own.
    }
    let path = file("arrays.mat", bytes);
    let source = MatrixSource::from(&path);
    check_matrix(source.read());
    check_matrix(source.clone().variable("study.subjects{2}").read());
    check_matrix(source.mean_of_layers().read());
    check_synapses(read_synapses(&path));
});
