"""Runs lifl, Brian 2 and NEST side by side on benchmarks A and B, and prints the ratios.

Needs `pip install -r benches/requirements.txt`, a C++ compiler and GNU time.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import experiments
import harness


def run_peer(peer: str, model: Path, threads: int) -> harness.Run:
    script = Path(__file__).with_name("peers.py")
    command = [sys.executable, str(script), peer, str(model), "--threads", str(threads)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return harness.Run(json.loads(printed.splitlines()[-1]), [])


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--peers", nargs="+", default=["brian2", "nest"])
    args = parser.parse_args()
    lifl = harness.build("cli")
    thread_counts = sorted({1, os.cpu_count() or 1})
    print("lifl writes firing.csv. The peers keep their spikes in memory, and run a LIF neuron on")
    print("a 0.1 ms grid at a slightly higher rate, so compare the time a pulse too.\n")
    print(
        "| Network | Simulator | Threads | Run, s | Rate, Hz | ns a pulse | Over lifl | A pulse |"
    )
    print("|---|---|---|---|---|---|---|---|")
    networks = {"A": experiments.benchmark_a(), "B": experiments.benchmark_b(args.fns_data)}
    for name, experiment in networks.items():
        with tempfile.TemporaryDirectory() as folder:
            model = experiment.write(Path(folder))
            jobs = {
                "lifl | default": partial(harness.run, lifl, model, "--record firing"),
                "lifl | 1": partial(harness.run, lifl, model, "--record firing --threads 1"),
            } | {
                f"{peer} | {threads}": partial(run_peer, peer, model, threads)
                for peer in args.peers
                for threads in thread_counts
            }
            runs = harness.in_turn(args.repeats, list(jobs.values()))
        for label, run in zip(jobs, runs, strict=True):
            rate = run.summary["spikes"] / run.summary["neurons"]
            ratios = (run.seconds / runs[0].seconds, run.ns_per_pulse / runs[0].ns_per_pulse)
            print(
                f"| {name} | {label} | {run.seconds:.4g} | {rate:.1f} | {run.ns_per_pulse:.1f} "
                f"| {ratios[0]:.1f}x | {ratios[1]:.1f}x |",
                flush=True,
            )


if __name__ == "__main__":
    main()
