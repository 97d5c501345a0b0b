use std::fs::File;
use std::io::{self, Seek, SeekFrom};

use lifl::export::Parquet;
use lifl::sink::{Csv, Probe, Resumable, Sink};
use lifl::{ModuleId, RunError, Synapses};
use parquet::basic::ColumnOrder;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use super::engine;

fn reader(mut file: &File) -> SerializedFileReader<File> {
    file.seek(SeekFrom::Start(0)).unwrap();
    SerializedFileReader::new(file.try_clone().unwrap()).unwrap()
}

fn header(file: &File) -> Vec<String> {
    let schema = reader(file).metadata().file_metadata().schema_descr_ptr();
    schema.columns().iter().map(|column| column.name().to_owned()).collect()
}

fn as_csv(file: &File) -> String {
    let cell = |(_, field): (&String, &Field)| match field {
        Field::Double(value) => format!("{value:?}"),
        Field::Bool(flag) => u8::from(*flag).to_string(),
        Field::Null => String::new(),
        other => other.to_string(),
    };
    let mut text = header(file).join(",") + "\n";
    for row in reader(file) {
        text += &(row.unwrap().get_column_iter().map(cell).collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

#[test]
fn each_table_streams_the_values_of_its_csv_form() {
    let files = [(); 3].map(|()| tempfile::tempfile().unwrap());
    let [firing, burning, signal] = &files;
    let mut tables = [Parquet::firing(firing), Parquet::burning(burning), Parquet::signal(signal)];
    let mut texts = [Csv::firing, Csv::burning, Csv::signal].map(|table| table(Vec::new()));
    let mut engine = engine(&["a", "b", "silent"]);
    engine.inject(3.0, ModuleId::new(0), 7, 0.5).unwrap();
    for stop in [100.5, 1_200.0] {
        engine.run_until(stop, &mut (&mut tables[..], &mut texts[..])).unwrap();
    }
    assert!(burning.metadata().unwrap().len() > 100_000, "full groups leave memory");
    tables.finish().unwrap();
    assert!(reader(burning).num_row_groups() > 1);
    for (file, text) in files.iter().zip(texts) {
        assert!(as_csv(file).as_bytes() == text.into_inner());
    }
}

#[test]
fn the_tables_of_a_probe_have_the_values_of_their_csv_forms() {
    let probe = Probe::every(0.3).states(ModuleId::new(1), [2, 5]).weights(Synapses::All);
    let files = [(); 2].map(|()| tempfile::tempfile().unwrap());
    let mut tables = [Parquet::state(&files[0], &probe), Parquet::weight_trace(&files[1], &probe)];
    let mut texts = [Csv::state, Csv::weight_trace].map(|table| table(Vec::new(), &probe));
    let mut engine = crate::specimen::model().engine().unwrap().build().unwrap();
    engine.run_until(20.0, &mut (&mut tables[..], &mut texts[..])).unwrap();
    tables.finish().unwrap();
    for (file, text) in files.iter().zip(texts) {
        assert!(text.get_ref().len() > 1_000 && as_csv(file).as_bytes() == text.into_inner());
    }
}

#[test]
fn the_columns_of_the_signal_have_distinct_names() {
    let file = tempfile::tempfile().unwrap();
    let mut signal = Parquet::signal(&file);
    engine(&["time", "V1", "V1", "V1_2", "=a.b, ü"]).run_until(2.0, &mut signal).unwrap();
    signal.finish().unwrap();
    assert_eq!(header(&file), ["time", "time_0", "V1", "V1_2_2", "V1_2", "=a.b, ü"]);
}

#[test]
fn names_that_differ_only_in_letter_case_count_as_the_same() {
    let file = tempfile::tempfile().unwrap();
    let mut signal = Parquet::signal(&file);
    engine(&["Time", "V1", "v1", "V1_2"]).run_until(2.0, &mut signal).unwrap();
    signal.finish().unwrap();
    assert_eq!(header(&file), ["time", "Time_0", "V1", "v1_2_2", "V1_2"]);
}

/// Readers that do not know a sort order refuse the file, or ignore its statistics.
#[test]
fn doubles_have_the_sort_order_that_every_reader_knows() {
    let file = tempfile::tempfile().unwrap();
    Parquet::firing(&file).finish().unwrap();
    let order = reader(&file).metadata().file_metadata().column_order(0);
    assert!(matches!(order, ColumnOrder::TYPE_DEFINED_ORDER(_)), "{order}");
}

#[test]
fn a_table_that_changes_hands_is_the_same_file() {
    let (mut whole, mut pieced) = (Vec::new(), Vec::new());
    let (mut engine, mut unbroken) = (engine(&["a", "b", "c"]), Parquet::burning(&mut whole));
    let (mut state, mut length) = (Vec::new(), 0);
    for stop in [0.0, 7.0, 900.0, 901.0, 2_000.0] {
        pieced.truncate(length);
        let file = tempfile::tempfile().unwrap();
        let mut table = Parquet::burning(&file);
        table.restore(&state).unwrap();
        engine.run_until(stop, &mut (&mut unbroken, &mut table)).unwrap();
        state = table.save().unwrap();
        length += file.metadata().unwrap().len() as usize;
        table.finish().unwrap();
        (&file).rewind().unwrap();
        io::copy(&mut &file, &mut pieced).unwrap();
    }
    unbroken.finish().unwrap();
    drop(unbroken);
    assert!(length > 100_000, "some groups were full");
    assert!(pieced == whole);
    assert!(Parquet::burning(Vec::new()).restore(&state[..state.len() - 1]).is_err());
}

#[test]
fn a_table_is_finished_once_even_without_a_run() {
    let file = tempfile::tempfile().unwrap();
    let mut firing = Parquet::firing(&file);
    firing.finish().unwrap();
    let error = engine(&["a"]).run_until(1.0, &mut firing).unwrap_err();
    assert!(error.to_string().contains("already finished"), "{error}");
    firing.finish().unwrap();
    assert_eq!(as_csv(&file), "time,module,neuron\n");
}

#[test]
fn a_failed_write_comes_back_and_gets_no_footer() {
    let mut room = [0; 10_000];
    let mut burning = Parquet::burning(&mut room[..]);
    let Err(RunError::Sink { error, .. }) = engine(&["a", "b"]).run_until(1e5, &mut burning) else {
        panic!("the run outgrew the writer");
    };
    assert_eq!(error.downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::WriteZero);
    assert!(burning.finish().is_err());
}
