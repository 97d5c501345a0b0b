"""Measures how lifl's time and memory change with threads, sinks, STDP, size and MPI ranks.

Needs GNU time, and Open MPI for the parts `ranks` and `tcp`.
"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import experiments
import harness
from harness import Run

Job = Callable[[], Run]


class Bench:
    def __init__(self, lifl: Path, folder: Path, repeats: int, fns_data: Path | None) -> None:
        self.lifl, self.repeats = lifl, repeats
        b = experiments.benchmark_b(fns_data)
        networks = {
            "A": experiments.benchmark_a(),
            "B": b,
            "B with STDP": b.plastic(),
            "B x 10": b.repeated(140),
            "million": b.repeated(250),
            "parcellation": experiments.parcellation(),
        }
        self.models: dict[str, Path | None] = {"14 regions": None}
        self.models["brunel-fast"] = harness.ROOT / "benches/models/brunel-fast.toml"
        self.models |= {name: network.write(folder / name) for name, network in networks.items()}

    def job(self, model: str, flags: str = "", ranks: int | None = None, tcp: bool = False) -> Job:
        record = "" if "--record" in flags else " --record firing"
        return partial(harness.run, self.lifl, self.models[model], flags + record, ranks, tcp)

    def compare(self, *jobs: Job) -> list[Run]:
        return harness.in_turn(self.repeats, jobs)


def show(measure: str, figure: str, *runs: Run) -> None:
    seconds = ", ".join(f"{run.seconds:.3g}" for run in runs)
    print(f"| {measure} | {figure} | {seconds} |", flush=True)


def show_ratio(measure: str, run: Run, base: Run) -> None:
    show(measure, f"{run.seconds / base.seconds:.2f}x", run, base)


def threads(bench: Bench) -> None:
    one, two = bench.compare(bench.job("B", "--threads 1"), bench.job("B", "--threads 2"))
    show_ratio("B on 1 thread, against 2", one, two)
    for model in ["14 regions", "A", "parcellation"]:
        runs = bench.compare(bench.job(model), bench.job(model, "--threads 1"))
        show_ratio(f"{model}, default threads against 1", *runs)


def sinks(bench: Bench) -> None:
    for model in ["B", "14 regions"]:
        jobs = (bench.job(model, f"--record {what}") for what in ["signal", "none"])
        show_ratio(f"{model}, recording the signal against nothing", *bench.compare(*jobs))
    jobs = (bench.job("A", f"--record burning --stop {stop}") for stop in [500, 5000])
    short, long = bench.compare(*jobs)
    show("A, writing burning.csv", f"{1e3 / long.ns_per_pulse:.1f} million rows/s", long)
    show("Its peak memory for 0.5 and 5 s", f"{short.peak_mb:.0f} and {long.peak_mb:.0f} MB")


def sizes(bench: Bench) -> None:
    others = ["B with STDP", "parcellation", "B x 10", "million"]
    b, longer, plastic, parcels, larger, million = bench.compare(
        bench.job("B"), bench.job("B", "--stop 10000"), *map(bench.job, others)
    )
    show("Building B, against running it", f"{b.summary['build_s'] / b.seconds:.2f}x", b)
    show("Peak memory of B", f"{b.peak_mb:.0f} MB")
    for name, run in [("B with STDP", plastic), ("The parcellation", parcels)]:
        show(f"{name}, a pulse against B", f"{run.ns_per_pulse / b.ns_per_pulse:.2f}x", run, b)
    for name, run in [("the modules", larger), ("as long", longer)]:
        figure = f"{run.seconds / b.seconds:.1f}x the time, {run.peak_mb / b.peak_mb:.2f}x memory"
        show(f"B with ten times {name}", figure, run, b)
    figure = f"{million.peak_mb:.0f} MB, built in {million.summary['build_s']:.2g} s"
    show("A million neurons", figure, million)


def per_exchange(run: Run) -> str:
    total = run.summary["exchange"]
    sent, moving, waiting = (
        total[key] / total["exchanges"] for key in ["bytes_sent", "transfer_s", "waiting_s"]
    )
    whole = run.seconds / total["exchanges"]
    times = f"{moving * 1e6:.0f} us moving, {waiting * 1e6:.0f} waiting, {whole * 1e6:.0f} in all"
    return f"{sent / 1e3:.1f} kB sent, {times}, {total['exchanges']} times"


def ranks(bench: Bench) -> None:
    for model in ["B", "brunel-fast"]:
        alone, two = bench.compare(*(bench.job(model, "--threads 1", n) for n in [None, 2]))
        show_ratio(f"{model} on 1 thread, against 2 ranks of 1", alone, two)
        show(f"{model} on 2 ranks, an exchange of rank 0", per_exchange(two), two)
    idle = bench.job("14 regions", "--stop 0 --threads 1", 4)()
    flags = "--threads 1 --stop 100"
    whole, quarters = (bench.job("million", flags, n)() for n in [None, 4])
    saving = bench.job("million", f"{flags} --checkpoint-every 50", 4)()
    for name, run in [("", quarters), (" with a checkpoint", saving)]:
        share = (run.peak_mb - min(idle.peaks_mb)) / whole.peak_mb
        figure = f"({run.peak_mb:.0f} - {min(idle.peaks_mb):.0f}) / {whole.peak_mb:.0f} MB"
        show(f"A million neurons, the largest of 4 ranks{name}", f"{figure} = {share:.0%}")


def tcp(bench: Bench) -> None:
    for model, flags in [("B", "--threads 1"), ("million", "--threads 1 --stop 200")]:
        memory, cable = bench.compare(*(bench.job(model, flags, 2, it) for it in [False, True]))
        show_ratio(f"{model} on 2 ranks, over TCP against shared memory", cable, memory)
        for name, run in [("shared memory", memory), ("TCP", cable)]:
            show(f"{model}, an exchange of rank 0 over {name}", per_exchange(run), run)


def main() -> None:
    parts = {part.__name__: part for part in [threads, sinks, sizes, ranks, tcp]}
    parser = harness.parser(__doc__)
    parser.add_argument("--only", choices=parts, help="[default: all that need no MPI]")
    args = parser.parse_args()
    lifl = harness.build("cli,mpi" if args.only in ["ranks", "tcp"] else "cli")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(lifl, Path(folder), args.repeats, args.fns_data)
        print("| Measure | Figure | Run, s |\n|---|---|---|")
        for part in [parts[args.only]] if args.only else [threads, sinks, sizes]:
            part(bench)


if __name__ == "__main__":
    main()
