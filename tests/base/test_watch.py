import os
import select
import signal
import subprocess
import sys

import pytest

import symrel as sr
from symrel.base import watch


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_a_bar_in_a_terminal_and_stops_on_ctrl_c(tmp_path):
    import termios

    sr.write_network(sr.examples.grid(14, 300), tmp_path / "long.graphml")  # many minutes of work
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command = [sys.executable, "-m", "symrel", "reliability", tmp_path / "long.graphml", "--p=0.9"]
    with subprocess.Popen(
        command, stderr=terminal, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        try:
            shown = b""
            while shown.count(b"%|") < 3:
                assert select.select([screen], [], [], 120)[0], shown
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


def test_memory_is_watched(monkeypatch):
    monkeypatch.setattr(watch, "_LOOK_EVERY", 0)
    held = []
    with (
        sr.limits(memory=1e7),
        pytest.raises(sr.TooLarge, match=r"hoarding.*memory.*Stop it"),
        watch.Watch("hoarding", advice="Stop it.") as watching,
    ):
        for _ in range(10):
            held.append(b"x" * 40_000_000)
            watching.tick()
