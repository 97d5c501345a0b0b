"""Lets the disk fail as NFS does, after every write has succeeded.

strace makes one system call of `lifl run` fail. The run must then exit with 4 and not
call itself complete, and `lifl resume` must finish it.

    cargo build --features cli,sonata
    python scripts/check_disk_faults.py target/debug/lifl
"""

import argparse
import json
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

RECORD = ["--stop", "20", "--record", "firing,signal,weights"]
QUOTA = "Disk quota exceeded"
EXPERIMENT = Path(__file__).parent.parent / "tests/data/formats/cases/fns-switches"


def run(
    lifl: Path, out: Path, name: str, fault: str, *flags: str
) -> subprocess.CompletedProcess[str]:
    """Runs with the `fault` on the file `name` in `out`."""
    out.mkdir()
    trace = ["strace", "-f", "-o", "/dev/null", "-P", str(out / name)]
    command = [*trace, f"--inject={fault}", str(lifl), "run", "-o", str(out)]
    command += [*RECORD, *flags]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def manifest(out: Path) -> dict[str, Any]:
    return dict(json.loads((out / "run.json").read_text(encoding="utf-8")))


def require(holds: bool, case: object) -> None:
    if not holds:
        raise SystemExit(f"failed: {case}")


def check(lifl: Path, folder: Path) -> None:
    for form in ["csv", "parquet"]:
        whole = [str(lifl), "run", "-o", str(folder / form), "--format", form, *RECORD]
        subprocess.run(whole, check=True, capture_output=True)

    for number, (form, name, call, *flags) in enumerate(
        [
            ("csv", "firing.csv", "fdatasync"),
            ("csv", "firing.csv", "close"),
            ("csv", "signal.csv", "fdatasync", "--checkpoint-every=7"),
            ("csv", "weights.csv", "fdatasync"),
            ("csv", "weights.csv", "close"),
            ("csv", "checkpoint.snapshot.part", "close", "--checkpoint-every=7"),
            ("csv", "run.json.part", "fsync"),
            ("csv", "", "fsync"),
            ("parquet", "signal.parquet", "fdatasync"),
            ("parquet", "firing.parquet", "close"),
            ("sonata", "spikes.h5", "fdatasync"),
        ]
    ):
        out = folder / str(number)
        ended = run(lifl, out, name, f"{call}:error=EDQUOT", f"--format={form}", *flags)
        require(ended.returncode == 4 and QUOTA in ended.stderr, ended)
        require(not manifest(out)["complete"], ended)
        if form != "sonata":
            resume = [str(lifl), "resume", str(out)]
            subprocess.run(resume, check=True, capture_output=True)
            for table in [f"firing.{form}", f"signal.{form}", "weights.csv"]:
                expected = (folder / form / table).read_bytes()
                require((out / table).read_bytes() == expected, (ended, table))
        print(f"a failed {call} of {name or 'the directory'} is an error")

    ended = run(lifl, folder / "no-sync", "", "fsync:error=EINVAL")
    require(ended.returncode == 0, ended)
    print("a file system that cannot sync is no error")

    ended = run(lifl, folder / "slow", "firing.csv", "fdatasync:delay_exit=1s")
    require(ended.returncode == 0 and manifest(folder / "slow")["sync_s"] >= 1, ended)
    print("the wait for the disk is in sync_s")

    experiment = shutil.copytree(EXPERIMENT, folder / "fns")
    trace = ["strace", "-f", "-o", "/dev/null", "--inject=fdatasync:error=EDQUOT"]
    command = [*trace, str(lifl), "fns", str(experiment)]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    require(ended.returncode == 4 and QUOTA in ended.stderr, ended)
    print("a failed sync of the files of lifl fns is an error")

    no_locks = "flock:error=ENOLCK"
    ended = run(lifl, folder / "no-locks", "spikes.h5", no_locks, "--format=sonata")
    require(ended.returncode == 0 or "HDF5_USE_FILE_LOCKING" in ended.stderr, ended)
    print("where HDF5 cannot lock, the run goes on or names the remedy")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lifl", type=Path, help="built with --features cli,sonata")
    lifl = parser.parse_args().lifl.resolve()
    with tempfile.TemporaryDirectory() as folder:
        check(lifl, Path(folder).resolve())


if __name__ == "__main__":
    main()
