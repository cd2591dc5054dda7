"""Running the installed commands, and reading what they print."""

import contextlib
import csv
import os
import pathlib
import pty
import re
import select
import shlex
import signal
import subprocess
import time

import numpy as np

COMMANDS = "orbit trajectory derive spectrum compare average fit sweep points".split()
COMMANDS += [
    "modes",
    "fluxes",
    "rates",
    "inspiral",
    "waveform",
    "plugins list",
    "plugins check",
    "plugins new",
]
ORBIT = "-a 0.9 -p 6 -e 0.5 -x 0.866"
OUT, PARTIAL, PROGRESS = (pathlib.Path("out" + end) for end in ("", ".partial", ".progress"))
BAR = r"\rkof: \[#* +\] \d+%"

# On this circular Schwarzschild orbit, r cos(theta) = 8 cos(OMEGA t) and t = GAMMA lambda.
CIRCLE = "-a 0 -p 10 -e 0 -x 0.6"
OMEGA = 10**-1.5
GAMMA = 100 / np.sqrt(0.7)


def height(t, order=0):
    return 8 * OMEGA**order * np.cos(OMEGA * np.asarray(t) + order * np.pi / 2)


class Program:
    """A command whose arguments are given as one line."""

    def __init__(self, *words):
        self.words = [str(word) for word in words]

    def start(self, line, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.Popen(self.words + shlex.split(line), **options)

    def run(self, line, status=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run(self.words + shlex.split(line), timeout=200, **options)
        done.stderr = done.stderr.decode(errors="replace")
        assert done.returncode == status, done.stderr
        return done

    def rows(self, line, **options):
        return read_csv(self.run(f"{line} --format csv", **options).stdout)

    def refusal(self, line, **options):
        done = self.run(line, status=2, **options)
        assert done.stdout == b""
        return done.stderr


def read_csv(data):
    lines = data.decode().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def options_in(help_text):
    pairs = re.findall(r"^  (-[-\w]+)(?:, (--[-\w]+))?", help_text, re.MULTILINE)
    return [name for pair in pairs for name in pair if name]


def read_until(file, pattern):
    """Reads a descriptor until the text so far has the pattern, and returns that text."""
    text = ""
    while not re.search(pattern, text):
        assert select.select([file], [], [], 100)[0], f"no {pattern} in {text!r}"
        block = os.read(file, 4096)
        assert block, f"no {pattern} in {text!r}"
        text += block.decode()
    return text


def interrupt(process):
    """Presses Ctrl-C. A process that goes on is killed, so that its test does not hang."""
    process.send_signal(signal.SIGINT)
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(100)
    process.kill()


def interrupt_when_shown(kof, line, pattern):
    """Presses Ctrl-C once a terminal shows the pattern. The -o file must then be as it was."""
    OUT.write_text("earlier")
    screen, terminal = pty.openpty()
    with kof.start(f"{line} -o out", stderr=terminal) as process:
        try:
            read_until(screen, pattern)
        finally:
            interrupt(process)
    os.close(screen)
    os.close(terminal)
    assert process.returncode == -signal.SIGINT
    assert os.listdir() == ["out"] and OUT.read_text() == "earlier"


def wait_until(condition):
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline, "the program never got there"
        time.sleep(0.01)


def write_orbits(radii):
    """Row i, counted from 1, is on line i + 1, and starts at r = p / 1.25."""
    lines = "".join(f"0.5,{p},0.25,{np.cos(i):.3f}\n" for i, p in enumerate(radii))
    pathlib.Path("orbits").write_text("a,p,e,x\n" + lines)


def kill_midway(program, line, environment, number=signal.SIGKILL):
    """Signals every kof process of the job after its first checkpoint."""
    with program.start(line, env=environment, start_new_session=True) as job:
        wait_until(PROGRESS.exists)
        for process in pathlib.Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                # MPICH gives each rank a session of its own, but all work in the test's directory.
                is_ours = (process / "cwd").samefile(".")
                if is_ours and (process / "comm").read_text().startswith("kof"):
                    os.kill(int(process.name), number)
        job.communicate()
    assert job.returncode != 0 and not OUT.exists()


def peak_megabytes(process, size):
    """Reads `size` bytes of output, and takes the peak while the rest keeps the process alive."""
    with process:
        while size > 0:
            block = process.stdout.read(min(size, 1 << 20))
            assert block
            size -= len(block)
        status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
        process.kill()
    return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) / 1024
