"""Runs lifl, Brian 2 and NEST side by side on the benchmark networks, and prints the ratios.

Needs `pip install -r benches/requirements.txt`, a C++ compiler and GNU time.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import experiments
import harness

MODELS = Path(__file__).with_name("models")
NETWORKS = ["A", "B", "tracts", "spread-tracts", "one-module", "brunel", "microcircuit"]


def run_peer(peer: str, model: Path, threads: int) -> harness.Run:
    script = Path(__file__).with_name("peers.py")
    command = [sys.executable, str(script), peer, str(model), "--threads", str(threads)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return harness.Run(json.loads(printed.splitlines()[-1]), [])


def compare(lifl: Path, name: str, model: Path, args: argparse.Namespace) -> None:
    """Prints a row for the network, and one for its fast form if it has one."""
    forms = {name: model} | {fast.stem: fast for fast in MODELS.glob(f"{name}-fast.toml")}
    flags = {"default": "--record firing", "1": "--record firing --threads 1"}
    jobs = {
        (form, threads): partial(harness.run, lifl, path, flags[threads])
        for form, path in forms.items()
        for threads in flags
    } | {
        (peer, str(threads)): partial(run_peer, peer, model, threads)
        for peer in args.peers
        for threads in sorted({1, os.cpu_count() or 1})
    }
    runs = dict(zip(jobs, harness.in_turn(args.repeats, list(jobs.values())), strict=True))
    for form in forms:
        ours = runs[form, "default"]
        cells = [form, f"{ours.ns_per_pulse:.1f}", f"{runs[form, '1'].ns_per_pulse:.1f}"]
        cells += [f"{ours.rate:.1f}", f"{ours.peak_mb:.0f}", f"{ours.summary['build_s']:.2f}"]
        cells += [f"{1000 * ours.seconds / ours.summary['stop_ms']:.2f}"]
        for peer in args.peers:
            own = (run for (simulator, _), run in runs.items() if simulator == peer)
            best = min(own, key=lambda run: run.ns_per_pulse)
            ratio = best.ns_per_pulse / ours.ns_per_pulse
            cells += [f"{best.ns_per_pulse:.1f}", f"{best.rate:.1f}", f"{ratio:.1f}x"]
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--peers", nargs="*", default=["brian2", "nest"])
    parser.add_argument("--networks", nargs="+", choices=NETWORKS, default=NETWORKS)
    args = parser.parse_args()
    lifl = harness.build("cli")
    print("Each peer is at its better thread count. Rates differ, so the ratios are for a pulse.\n")
    head = ["Network", "ns a pulse", "On 1 thread", "Hz", "Peak MB", "Build, s", "1 s takes, s"]
    head += [cell for peer in args.peers for cell in (f"{peer}: ns", "Hz", "Over lifl")]
    print(f"| {' | '.join(head)} |\n|{'---|' * len(head)}")
    written = {"A": experiments.benchmark_a(), "B": experiments.benchmark_b(args.fns_data)}
    for name in args.networks:
        with tempfile.TemporaryDirectory() as folder:
            file = MODELS / f"{name}.toml"
            compare(
                lifl, name, written[name].write(Path(folder)) if name in written else file, args
            )


if __name__ == "__main__":
    main()
