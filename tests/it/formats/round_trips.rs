//! Random values, written in a random form, read back as they were.

use lifl::Synapse;
use lifl::formats::{Matrix, read_synapses};
use proptest::prelude::*;
use proptest::sample::select;

use super::support::Folder;

/// The size of a matrix and its values, row after row. Many are 0.
fn matrices() -> impl Strategy<Value = (usize, Vec<u8>)> {
    (1..9usize).prop_flat_map(|size| {
        (Just(size), prop::collection::vec(prop_oneof![Just(0), any::<u8>()], size * size))
    })
}

fn transposed(size: usize, values: &[u8]) -> Vec<u8> {
    (0..size * size).map(|at| values[at % size * size + at / size]).collect()
}

fn assert_reads(bytes: impl AsRef<[u8]>, values: &[u8]) {
    let expected: Vec<f64> = values.iter().map(|&value| value.into()).collect();
    assert_eq!(Matrix::read(Folder::new().write("matrix", bytes)).unwrap().values(), expected);
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn synapses_under_any_header(
        rows in prop::collection::vec((0..999usize, 0..999usize, 0.0..9.0f64, 0..99_999u32), 1..20),
        order in Just([0, 1, 2, 3]).prop_shuffle(),
        mark in select(&["", "# ", "%", "# columns = "]),
        separators in prop::array::uniform2(select(&[" ", "\t", ",", ", ", ";"])),
        (unit, per_ms) in select(&[("", 1.0), (" (s)", 1e-3), ("_us", 1e3)]),
    ) {
        let line = |cells: [String; 4], separator| order.map(|at| &*cells[at]).join(separator) + "\n";
        let header = ["pre".into(), "Post".into(), "weight".into(), format!("delay{unit}")];
        let mut text = mark.to_owned() + &line(header, separators[0]);
        let mut expected = Vec::new();
        for (from, to, weight, tenths) in rows {
            let delay = f64::from(tenths) / 10.0;
            text += &line([from.to_string(), to.to_string(), format!("{weight:e}"), format!("{:.6}", delay * per_ms)], separators[1]);
            expected.push(Synapse::new(from, to, weight).delay(delay));
        }
        prop_assert_eq!(read_synapses(Folder::new().write("w.txt", &text)), Ok(expected), "{}", text);
    }

    #[test]
    fn numbers_to_the_last_bit(cells in prop::collection::vec((any::<u64>(), 1..20usize, 0..21usize), 1..50)) {
        let cell = |(digits, length, point): (u64, usize, usize)| {
            let mut cell = format!("{digits:020}")[20 - length..].to_owned();
            if point <= length {
                cell.insert(point, '.');
            }
            cell
        };
        let cells: Vec<_> = cells.into_iter().map(cell).collect();
        let text: String = cells.iter().map(|cell| format!("{cell},0,1\n")).collect();
        let expected = cells.iter().map(|cell| Synapse::new(0, 1, cell.parse().unwrap())).collect();
        prop_assert_eq!(read_synapses(Folder::new().write("w.csv", format!("w,i,j\n{text}"))), Ok(expected));
    }

    #[test]
    fn matrix_market((size, values) in matrices()) {
        let entries = values.iter().enumerate().filter(|&(_, &value)| value > 0);
        let entries: Vec<_> = entries.map(|(at, value)| format!("{} {} {value}\n", at / size + 1, at % size + 1)).collect();
        assert_reads(format!("%%MatrixMarket matrix coordinate real general\n{size} {size} {}\n{}", entries.len(), entries.concat()), &values);
        let columns: Vec<_> = transposed(size, &values).iter().map(u8::to_string).collect();
        assert_reads(format!("%%MatrixMarket matrix array real general\n{size} {size}\n{}", columns.join("\n")), &values);
    }

    #[cfg(feature = "connectome")]
    #[test]
    fn binary_arrays((size, values) in matrices(), [is_big_endian, is_packed, by_column] in any::<[bool; 3]>()) {
        use super::arrays::{mat, npy};

        assert_reads(mat(size as u32, &transposed(size, &values), is_big_endian, is_packed), &values);
        let (kind, encode): (_, fn(f32) -> [u8; 4]) = if is_big_endian { (">f4", f32::to_be_bytes) } else { ("<f4", f32::to_le_bytes) };
        let stored = if by_column { transposed(size, &values) } else { values.clone() };
        let stored: Vec<_> = stored.into_iter().flat_map(|value| encode(value.into())).collect();
        let array = npy(kind, by_column, &format!("{size}, {size}"), &stored);
        assert_reads(if is_packed { super::support::zip(&[("w.npy", &array)]) } else { array }, &values);
    }

    #[cfg(feature = "connectome")]
    #[test]
    fn edge_lists((size, values) in matrices(), prefix in select(&["", "area "])) {
        let rows = values.iter().enumerate().map(|(at, value)| format!("{prefix}{},{prefix}{},{value}\n", at / size, at % size));
        assert_reads(format!("source,target,weight\n{}", rows.collect::<String>()), &values);
    }

    #[cfg(feature = "connectome")]
    #[test]
    fn either_triangle_with_any_filling((size, values) in matrices(), is_upper: bool, filling in select(&["0", "nan", "NA", "Inf", ""])) {
        use lifl::formats::{Connectome, Direction};

        let value = |row: usize, column: usize| if row == column { 0.0 } else { f64::from(values[row.min(column) * size + row.max(column)]) };
        let cell = |row, column| if row == column || (row < column) == is_upper { value(row, column).to_string() } else { filling.to_owned() };
        let text: String = (0..size).map(|row| (0..size).map(|column| cell(row, column)).collect::<Vec<_>>().join(",") + "\n").collect();
        let folder = Folder::new();
        let path = folder.write("w.csv", &text);
        let connectome = Connectome::read_matrices(&path, &path, Direction::Undirected);
        let expected = Matrix::from_fn(size, value);
        prop_assert_eq!(connectome.as_ref().map(|it| [it.weights(), it.lengths()]), Ok([&expected; 2]), "{}", text);
    }
}
