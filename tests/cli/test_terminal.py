"""What is only done at a terminal: the prompt's completion, and progress bars."""

import os
import select
import subprocess
import sys
from contextlib import contextmanager

import pytest

termios = pytest.importorskip("termios")


@contextmanager
def at_terminal(folder, *arguments):
    """Gives a function that types some keys, and then waits until a text is shown."""
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    environment = os.environ | {"TERM": "xterm", "XDG_STATE_HOME": str(folder)}
    command = [sys.executable, "-m", "susptype", *arguments]
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    process = subprocess.Popen(command, cwd=folder, env=environment, **streams)
    os.close(theirs)

    def expect(keys, wanted):
        os.write(ours, keys)
        shown = b""
        while wanted not in shown:
            assert select.select([ours], [], [], 60)[0] and b"Traceback" not in shown, shown
            shown += os.read(ours, 4096)

    try:
        yield expect
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def test_the_prompt_completes_a_name(write, tmp_path):
    write("m.susp", "kind number type. type zebra number.")
    with at_terminal(tmp_path, "repl", "m.susp") as expect:
        expect(b"", b"susp>")
        expect(b"ze\t", b"bra")
        expect(b"\r", b"number")
    assert "zebra" in (tmp_path / "susptype/history").read_text(encoding="utf-8")


def test_a_long_search_shows_its_progress(tmp_path):
    with at_terminal(tmp_path, "validate", "--size", "12") as expect:
        expect(b"", b"%|")
