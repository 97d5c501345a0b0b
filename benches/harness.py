"""Builds and runs the `lifl` command for the benchmark scripts."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]  # run.json
    peaks_mb: list[float]  # one for each process

    @property
    def seconds(self) -> float:
        return float(self.summary["run_s"])

    @property
    def ns_per_pulse(self) -> float:
        return 1e9 * self.seconds / float(self.summary["pulses"])

    @property
    def rate(self) -> float:
        """In Hz."""
        spikes, neurons, stop = (
            float(self.summary[key]) for key in ("spikes", "neurons", "stop_ms")
        )
        return 1000 * spikes / neurons / stop

    @property
    def peak_mb(self) -> float:
        return max(self.peaks_mb)


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--repeats", type=int, default=5, help="runs of each kind")
    arguments.add_argument(
        "--fns-data",
        type=Path,
        default=os.environ.get("LIFL_FNS_DATA"),
        help="the folder that holds the FNS authors' benchmark_b [default: a synthetic connectome]",
    )
    return arguments


def build(features: str) -> Path:
    """Makes a plain release build."""
    command = ["cargo", "build", "--release", "--features", features, "--message-format=json"]
    log = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    programs = (json.loads(line).get("executable") for line in log.splitlines())
    return Path(next(program for program in programs if program))


def run(
    lifl: Path, model: Path | None, flags: str, ranks: int | None = None, tcp: bool = False
) -> Run:
    """Runs once, under GNU time for the peak memory. Over `tcp` there are two ranks."""
    with tempfile.TemporaryDirectory() as folder:
        out, peaks = Path(folder, "out"), Path(folder, "peaks")
        command = ["time", "-f", "%M", "-a", "-o", str(peaks), str(lifl), "run", "--out", str(out)]
        command += flags.split() + ([str(model)] if model else [])
        if tcp:
            command = [str(ROOT / "scripts/mpirun-over-tcp.sh"), *command, "--mpi"]
        elif ranks:
            launch = f"mpirun -n {ranks} --oversubscribe --mca btl self,vader".split()
            launch += ["--mca", "oob_tcp_if_include", "lo"]
            launch += ["--allow-run-as-root"] if os.geteuid() == 0 else []
            command = [*launch, *command, "--mpi"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        kibibytes = peaks.read_text().split()
        summary = json.loads((out / "run.json").read_text())
        return Run(summary, [int(peak) * 1024 / 1e6 for peak in kibibytes])


def in_turn(repeats: int, jobs: Sequence[Callable[[], Run]]) -> list[Run]:
    """Takes turns, so that a drifting machine slows all alike. Gives each job's median run."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [median(runs) for runs in zip(*rounds, strict=True)]


def median(runs: Sequence[Run]) -> Run:
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)
