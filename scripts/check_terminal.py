"""Watches `lifl run` in a real terminal, that of tmux, and types Ctrl-C into it.

python scripts/check_terminal.py target/debug/lifl
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

BAR = r"[█░]+ +([\d,]+) of 1,000,000 ms, \w+ left"
PATIENCE_S = 120


class Terminal:
    """A shell in a tmux server of its own."""

    def __init__(self, folder: Path, lifl: Path, columns: int) -> None:
        self.folder = folder
        size = ["-x", str(columns), "-y", "30"]
        shell = ["env", "PS1=$ ", f"LIFL={lifl}", "LANG=C.UTF-8", "sh"]
        self.tmux("new-session", "-d", "-c", str(folder), *size, *shell)
        self.wait_for(r"\$")

    def tmux(self, *arguments: str) -> str:
        server = ["tmux", "-u", "-f", os.devnull, "-S", str(self.folder / "socket")]
        return subprocess.check_output([*server, *arguments], encoding="utf-8")

    def start(self, arguments: str) -> None:
        # The trap keeps the shell from dropping the rest of the line on Ctrl-C.
        line = f"clear; trap : INT; $LIFL {arguments}; echo code $?"
        self.tmux("send-keys", "clear; echo ready $$", "Enter")
        self.wait_for(r"\Aready \d+")
        self.tmux("send-keys", line, "Enter")

    def wait_for(self, pattern: str) -> str:
        """Gives the screen once it shows the pattern."""
        deadline = time.monotonic() + PATIENCE_S
        while not re.search(pattern, screen := self.tmux("capture-pane", "-pJ")):
            if time.monotonic() > deadline:
                raise SystemExit(f"no {pattern!r} on the screen:\n{screen}")
            time.sleep(0.05)
        return screen

    def position(self) -> int:
        """The time that the one bar on the screen shows."""
        screen = self.wait_for(BAR)
        require(len(screen.strip().splitlines()) == 1, "the bar has one line", screen)
        return int(re.findall(BAR, screen)[0].replace(",", ""))

    def ending(self, code: int) -> str:
        screen = self.wait_for(r"code \d+")
        require(f"code {code}\n" in screen, f"the exit code is {code}", screen)
        return screen


def require(holds: object, what: str, screen: str) -> None:
    if not holds:
        raise SystemExit(f"expected that {what}:\n{screen}")


def check(terminal: Terminal) -> None:
    terminal.start("run --stop 300 -o short")
    screen = terminal.ending(0)
    require(screen.startswith("model "), "the bar gives way to the summary", screen)

    terminal.start("run --stop 1e6 --record none -o long")
    first = terminal.position()
    while terminal.position() <= first:
        time.sleep(0.05)
    terminal.tmux("send-keys", "C-c")
    screen = terminal.ending(130)
    require(not re.search("[█░]", screen), "Ctrl-C leaves nothing of the bar", screen)
    reached = int(re.findall(r"interrupted: reached (\d+)", screen)[0])

    terminal.start("resume long")
    screen = terminal.wait_for(BAR)
    shown = int(re.findall(BAR, screen)[0].replace(",", ""))
    require(shown >= reached, "a resumed bar starts where the run was", screen)
    terminal.tmux("send-keys", "C-c")
    terminal.ending(130)

    # With no reader, opening this table blocks for good.
    (terminal.folder / "stuck").mkdir()
    os.mkfifo(terminal.folder / "stuck/firing.csv")
    terminal.start("run --stop 1e6 -o stuck")
    while not (terminal.folder / "stuck/run.json").exists():
        time.sleep(0.05)
    terminal.tmux("send-keys", "C-c")
    terminal.wait_for("stopping: press Ctrl-C again")
    terminal.tmux("send-keys", "C-c")
    terminal.ending(130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lifl", type=Path, help="built with --features cli")
    lifl = parser.parse_args().lifl.resolve()
    for columns in [100, 50]:
        with tempfile.TemporaryDirectory() as folder:
            terminal = Terminal(Path(folder), lifl, columns)
            try:
                check(terminal)
            finally:
                terminal.tmux("kill-server")
        print(f"the bar and Ctrl-C behave in a terminal of {columns} columns")


if __name__ == "__main__":
    main()
