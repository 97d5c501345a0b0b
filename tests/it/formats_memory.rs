//! The memory that the readers take. It has its own allocator, and one test, so that nothing else
//! is counted.

use std::fs;

use lifl::formats::{ListFormat, Matrix, read_synapses};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

fn peak_of(work: impl FnOnce()) -> usize {
    let before = ALLOCATOR.current_usage();
    ALLOCATOR.reset_peak_usage();
    work();
    ALLOCATOR.peak_usage().saturating_sub(before)
}

#[test]
fn a_reader_holds_neither_a_long_list_nor_what_a_small_file_claims() {
    const ROWS: usize = 500_000;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");

    let rows = (1..=ROWS).map(|row| format!("{row} {} {}\n", 1 + row % 977, row as f64 / 7.0));
    let rows: String = rows.collect();
    let market = format!("%%MatrixMarket matrix coordinate real general\n{ROWS} 977 {ROWS}");
    for header in ["from to weight", &market] {
        fs::write(&path, format!("{header}\n{rows}")).unwrap();
        let count = || ListFormat::new().stream_synapses(&path, |synapses| synapses.count());
        let peak = peak_of(|| assert_eq!(count(), Ok(ROWS)));
        assert!(peak < 2 << 20, "{peak} bytes for a file of {}", rows.len());
    }

    let peak = peak_of(|| assert_eq!(read_synapses(&path).unwrap().len(), ROWS));
    assert!(peak < 40 * ROWS + (2 << 20), "{peak} bytes");

    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (20000, 20000), }\n";
    let npy = [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes()].concat();
    for claim in [npy, market.into(), b"from,to\n0,4000000000\n".into()] {
        fs::write(&path, claim).unwrap();
        let peak = peak_of(|| assert!(Matrix::read(&path).is_err()));
        assert!(peak < 1 << 20, "{peak} bytes");
    }
}
