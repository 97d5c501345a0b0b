//! Spike streams and synapse lists.

use lifl::Synapse;
use lifl::formats::{read_spikes, read_synapses};
use lifl::stimulus::Spike;

use super::support::{Folder, as_saved, assert_refused};

#[test]
fn every_layout_gives_the_same_spikes() {
    let folder = Folder::new();
    for text in [
        "12.5 1\n3 0\n",
        "time,source\n12.5,1\n3,0\n",
        "Source\tTIME (ms)\n1\t12.5\n0\t3\n",
        "Time (ms)  Source\n1.25e+01  1.0000000e+00\n3 0\n",
        "Spike time of each source on día 2\n12.5, 1,\n3, 0,\n",
        "Trial 7\n\"source\";\"time_ms\"\n1;12,5\n# a pause\n0;3\n",
        "time,source,Remarks\n12.5,1,the time of the flash\n3,0,\n",
        "# source time\n1 12.5\n0 3\n",
        ",time,neuron\n0,12.5,1\n1,3,0\n",
        "time,module,neuron\n12.5,4,1\n3,4,0\n",
    ] {
        for bytes in as_saved(text) {
            let spikes = read_spikes(folder.write("s.csv", bytes));
            assert_eq!(spikes, Ok(vec![Spike::new(12.5, 1), Spike::new(3.0, 0)]), "{text}");
        }
    }
}

#[test]
fn a_stream_may_have_times_alone_or_no_spikes() {
    let folder = Folder::new();
    for text in
        ["1.5\n2\n", "time\n1.5\n2\n", "Time;\n1,5;\n2,0;\n", "Onsets of the flash\n1.5\n2\n"]
    {
        assert_eq!(
            read_spikes(folder.write("s.csv", text)),
            Ok(vec![Spike::new(1.5, 0), Spike::new(2.0, 0)]),
            "{text}"
        );
    }
    for text in ["time,source\n", "time;source", "time source"] {
        assert_eq!(read_spikes(folder.write("s.csv", text)), Ok(vec![]), "{text}");
    }
}

#[test]
fn a_wrong_stream_is_refused_on_its_line() {
    let folder = Folder::new();
    for (text, line, cause) in [
        ("time,source\n1,0\n2\n", 3, "this one has 1 and the list has 2"),
        ("time,source\n,0\n2,1\n", 2, "empty"),
        ("time,source\nx,y\n2,1\n", 2, "`x` is not a number"),
        ("x,0\n2,1\n", 1, "`x` is not a number"),
        ("5\n2,1\n3,1\n", 1, "this one has 1"),
        ("1,0\n-2,1\n", 2, "the time is -2"),
        ("1,0\nnan,1\n", 2, "not a finite number"),
        ("0.5 1.5\n1 2.5\n", 1, "1.5 is not a whole number"),
        ("2 100.000\n1 250.000\n", 1, "look swapped"),
        ("time (min),source\n1,0\n", 1, "`time (min)` is unknown"),
        ("Quelle;Zeit\n1;2\n", 1, "`Quelle` is unknown"),
        ("time,source,Time\n1,0,1\n", 1, "twice"),
        ("time\n1,5\n", 2, "this one has 2 and the list has 1"),
        ("source\n1\n", 1, "`time` is missing"),
        ("1 0 3\n", 1, "need a header"),
        ("time,module,neuron\n1,0,0\n2,1,0\n", 3, "module 1 is the second"),
    ] {
        assert_refused(read_spikes(folder.write("s.csv", text)), "s.csv", line, cause);
    }
}

#[test]
fn synapses_are_read_with_and_without_a_header() {
    let folder = Folder::new();
    let read = |text| read_synapses(folder.write("w.csv", text));
    let (first, second) = (Synapse::new(0, 1, 0.5), Synapse::new(2, 0, 1.0));
    assert_eq!(read("0 1 0.5\n2 0 1"), Ok(vec![first, second]));
    assert_eq!(read("0 1 0.5 3\n2 0 1 0"), Ok(vec![first.delay(3.0), second]));
    assert_eq!(
        read("Weight;Post;Pre;Inverted\n0,5;1;0;TRUE\n1;0;2;False"),
        Ok(vec![first.inverted(), second])
    );
    assert_refused(read("0 1 -0.5"), "w.csv", 1, "sign comes from the sender");
    assert_refused(read("from,to,weight,dealy\n0,1,1,2"), "w.csv", 1, "`dealy` is unknown");
    assert_refused(
        read("from,to,weight,inverted\n0,1,1,maybe"),
        "w.csv",
        2,
        "neither true nor false",
    );
}
