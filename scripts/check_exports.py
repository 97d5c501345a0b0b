"""Opens the Parquet and SONATA output of lifl with other tools.

Every value that pyarrow, polars, DuckDB and libsonata read is compared with the CSV
files of the same run.

    cargo build --features cli,sonata
    python scripts/check_exports.py target/debug/lifl
"""

import argparse
import csv
import subprocess
import tempfile
from pathlib import Path

import duckdb
import h5py  # type: ignore[import-untyped]
import libsonata  # type: ignore[import-untyped]
import polars
import pyarrow.parquet  # type: ignore[import-untyped]

# Each module's name, its column in signal.parquet, and its SONATA population.
NAMES = [
    ("V1", "V1", "V1"),
    ("time", "time_1", "time"),
    ("L2/3", "L2/3", "L2_3"),
    ("L2_3", "L2_3", "L2_3_3"),
    ("=précuneus, left", "=précuneus, left", "=précuneus, left"),
    ("v1", "v1_5", "v1"),
    ("silent", "silent", "silent"),
]

MODEL = """
version = 1
stop = 1500
defaults.module = { neurons = 60, degree = 10, rewiring = 0.5 }
edge = [{ from = 0, to = 1, synapses = 80, weight = 0.1, length = 30 }]

[[stimulus]]
module = [0, 1, 2, 3, 4, 5]
kind = "poisson"
rate = 500
routing = "one_each"
amplitude = 0.45
""" + "".join(f'\n[[module]]\nname = "{name}"\n' for name, _, _ in NAMES)

INDICES = {"module", "neuron", "from_module", "from_neuron", "stimulus", "source"}
INDICES |= {"edge", "synapse"}

TABLES = ["firing", "burning", "signal", "state", "weight-trace"]


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise SystemExit(f"{what}: found {found!r:.200}, expected {expected!r:.200}")


def read_csv(path: Path) -> tuple[list[str], list[list[str]]]:
    with path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    expect(f"{path.name} has rows", bool(rows), True)
    return header, rows


def check_parquet(path: Path, reference: Path, columns: list[str] | None) -> None:
    """Without `columns`, the names are those of the CSV file."""
    header, rows = read_csv(reference)
    table = pyarrow.parquet.read_table(path)
    expect(f"columns of {path.name}", table.column_names, columns or header)
    frame = polars.read_parquet(path)
    metadata = pyarrow.parquet.read_metadata(path)
    groups = metadata.num_row_groups
    for place, name in enumerate(table.column_names):
        what, column = f"{name} in {path.name}", table.column(place)
        kind = "int64" if name in INDICES else "double"
        expect(what, str(column.type), "bool" if name == "refractory" else kind)
        expected = [float(row[place]) if row[place] else None for row in rows]
        expect(what, column.to_pylist(), expected)
        expect(f"{what}, in polars", frame[name].to_list(), expected)
        selected = duckdb.read_parquet(str(path)).select(f'"{name}"').fetchall()
        expect(f"{what}, in DuckDB", [value for (value,) in selected], expected)
    first, last = (metadata.row_group(g).column(0).statistics for g in (0, groups - 1))
    span = float(rows[0][0]), float(rows[-1][0])
    expect(f"statistics of {path.name}", first and (first.min, last.max), span)
    print(f"{path.name}: {len(rows)} rows in {groups} row groups match")


def check_sonata(path: Path, reference: Path, modules: list[int]) -> None:
    _, rows = read_csv(reference)
    with h5py.File(path) as file:
        expect("magic", int(file.attrs["magic"]), 0x0A7A)
        expect("version", file.attrs["version"].tolist(), [0, 1])
    report = libsonata.SpikeReader(str(path))
    names = {module: NAMES[module][2] for module in modules}
    expect("populations", sorted(report.get_population_names()), sorted(names.values()))
    for module, name in names.items():
        population = report[name]
        spikes = [(int(row[2]), float(row[0])) for row in rows if int(row[1]) == module]
        expect(f"{name} is silent", not spikes, name == "silent")
        expect(f"spikes of {name}", population.get(), spikes)
        expect(f"sorting of {name}", population.sorting, "by_time")
        expect(f"units of {name}", population.time_units, "ms")
    print(f"{path.name}: {len(rows)} spikes in {len(names)} populations match")


def check(lifl: Path, folder: Path, modules: list[int]) -> None:
    model = folder / "model.toml"
    model.write_text(MODEL, encoding="utf-8")
    flags = ["--record", ",".join(TABLES), "--force"]
    if len(modules) < len(NAMES):
        flags += ["--nodes", ",".join(map(str, modules))]
    for form in ["csv", "parquet", "sonata"]:
        output = ["--format", form, "--out", str(folder / form)]
        command = [str(lifl), "run", str(model), *flags, *output]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    signal = ["time", *(NAMES[module][1] for module in modules)]
    for table in TABLES:
        columns = signal if table == "signal" else None
        path = folder / "parquet" / f"{table}.parquet"
        check_parquet(path, folder / "csv" / f"{table}.csv", columns)
    check_sonata(folder / "sonata/spikes.h5", folder / "csv/firing.csv", modules)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lifl", type=Path, help="built with --features cli,sonata")
    lifl = parser.parse_args().lifl.resolve()
    with tempfile.TemporaryDirectory() as folder:
        check(lifl, Path(folder), list(range(len(NAMES))))
        check(lifl, Path(folder), [1, 4])


if __name__ == "__main__":
    main()
