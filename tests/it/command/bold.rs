//! `--record bold`, and `report --against`.

use lifl::analysis::{PairMatrix, functional_connectivity, pearson_fit};
use lifl::bold::{Drive, Scan};
use lifl::directory::{RunDirectory, Table};
use lifl::formats::model_file;
use lifl::sink::Cancel;
use serde_json::json;

use super::bench::{Bench, MODEL};

#[test]
fn the_table_is_that_of_the_library_also_after_a_resume() {
    let (model, _) = model_file::parse(MODEL, "model.toml").unwrap();
    let scan = Scan::new().repetition_time(250.0).drive(Drive::Signal).gain(0.002);
    let mut bold = scan.csv(Vec::new()).unwrap();
    model.engine().unwrap().build().unwrap().run_until(2_000.0, &mut bold).unwrap();

    let bench = Bench::new();
    let flags = "--repetition-time 250 --bold-drive signal --bold-gain 0.002";
    bench.lifl(&format!("run model.toml -o whole --record bold {flags}")).succeeds();
    assert!(
        bench.read("whole/bold.csv").starts_with("time,V1,\"'=V2, \"\"left\"\"\",module_2\n250.0,")
    );
    assert!(bench.read("whole/bold.csv").into_bytes() == bold.into_inner());
    let settings = json!({"repetition_time_ms": 250.0, "drive": "signal", "gain": 0.002});
    assert_eq!(bench.manifest("whole")["bold"], settings);

    let mut cancel = Cancel::new();
    cancel.cancel();
    let directory = RunDirectory::new(bench.path("cut")).scan(scan).record([Table::Bold]);
    directory.prepare(model.engine().unwrap(), 2_000.0).unwrap().run(&mut cancel).unwrap();
    bench.lifl("resume cut --model model.toml").succeeds();
    bench.assert_same("cut", "whole");
}

#[test]
fn only_a_runs_own_table_is_replaced() {
    let bench = Bench::new();
    bench.write("a/bold.csv", "measured");
    bench.lifl("run model.toml --stop 9 -o a --record bold").fails(5, "bold.csv exists");
    bench.lifl("run model.toml --stop 9 -o a --record none --force").succeeds();
    assert_eq!(bench.read("a/bold.csv"), "measured");
    bench.lifl("report a --against a/bold.csv").fails(3, "record `bold`");
    bench.lifl("run model.toml --stop 9 -o a --record bold --force").succeeds();
    bench.lifl("run model.toml --stop 9 -o a --record none --force").succeeds();
    assert_eq!(bench.list("a"), ["run.json"]);
}

const REGIONS: &str = r#"
version = 1
stop = 90000
defaults.module = { neurons = 2, degree = 0 }
module = [{ name = "a" }, { name = "b" }, { name = "c" }, { name = "d" }]
stimulus = [{ kind = "poisson", rate = 10, amplitude = 1.5 }]
"#;

#[test]
fn measured_data_give_one_fit_in_every_form() {
    let bench = Bench::new();
    bench.write("regions.toml", REGIONS);
    bench.lifl("run regions.toml -o a --record bold").succeeds();
    let (model, _) = model_file::parse(REGIONS, "regions.toml").unwrap();
    let mut bold = Scan::new().recorder().unwrap();
    model.engine().unwrap().build().unwrap().run_until(model.stop(), &mut bold).unwrap();
    let simulated = functional_connectivity(bold.series_after(30_000.0)).unwrap();
    let rows =
        [[1.0, 0.5, 0.1, 0.2], [0.5, 1.0, 0.7, -0.3], [0.1, 0.7, 1.0, 0.4], [0.2, -0.3, 0.4, 1.0]];
    let fit = pearson_fit(&simulated, &PairMatrix::from_rows(rows).unwrap()).unwrap();

    let against = |text: &str| {
        bench.write("fc.csv", text);
        bench.lifl("report a --against fc.csv")
    };
    for text in [
        "1,.5,.1,.2\n.5,1,.7,-.3\n.1,.7,1,.4\n.2,-.3,.4,1\n",
        "NaN .5 .1 .2\n.5 nan .7 -.3\n.1 .7 Inf .4\n.2 -.3 .4 NA",
        "0,0,0,0\n.5,0,0,0\n.1,.7,0,0\n.2,-.3,.4,0\n",
        ";b;a;c;d\nb;1;0,5;0,7;-0,3\na;0,5;1;0,1;0,2\nc;0,7;0,1;1;0,4\nd;-0,3;0,2;0,4;1\n",
        "w,x,y,z\n1,.5,.1,.2\n.5,1,.7,-.3\n.1,.7,1,.4\n.2,-.3,.4,1\n",
    ] {
        let printed = against(text).succeeds();
        assert!(printed.contains(&format!("r = {fit:.3}")), "{text}: {printed}");
    }
    let own = bench.read("a/bold.csv");
    let from_excel = format!("\u{feff}Subject 1\n{own}").replace(',', ";").replace('.', ",");
    for text in [&own, &own.replace(',', "\t"), &from_excel.replace('\n', ";\r\n")] {
        assert!(against(text).succeeds().contains("r = 1.000"));
    }
    against(&own.replacen("\n1440.0,", "\n1440.0,x", 1)).fails(3, "line 3: column 2");
    let page = bench.read("a/report.html");
    assert!(page.contains("Simulated") && page.contains("Measured"));

    against("1,.5\n.5,1\n").fails(3, "2 regions");
    against("1,.5,.1,.2\n.5,1,.7,-.3\n").fails(3, "square");
    against("1,.5,.1,.2\n.9,1,.7,-.3\n.1,.7,1,.4\n.2,-.3,.4,1\n").fails(3, "row 2, column 1");
    against("b,a,y,z\n1,.5,.1,.2\n.5,1,.7,-.3\n.1,.7,1,.4\n.2,-.3,.4,1\n").fails(3, "elsewhere");
    bench.lifl("report a --against absent.csv").fails(3, "absent.csv");
    assert_eq!(bench.read("a/report.html"), page);

    bench.lifl("run regions.toml -o some --record bold --nodes a,c,d").succeeds();
    assert!(bench.lifl("report some --against a/bold.csv").succeeds().contains("r = 1.000"));
}
