"""The code in the README runs as it is printed."""

import re

import numpy as np
import pytest


def test_the_readme_host_prints_the_reference_value(shell, source, expected):
    shell.need("cc", "pkg-config")
    code = re.search(r"```c\n(.*?)```", (source / "README.md").read_text(), re.S)[1]
    shell.write("host.c", code)
    printed = shell.run(re.search(r"host.c: (.*) \*/", code)[1] + " && ./a.out")
    eighth = expected("mass_quadrupole", 50, 8)[1, 8]
    assert float(printed) == pytest.approx(eighth, rel=1e-11, abs=0)


def test_the_readme_gives_a_derivative_and_a_waveform(python_shell, source, expected):
    blocks = re.findall(r"```\w+\n(.*?)```", (source / "README.md").read_text(), re.S)
    python_shell.run(next(code for code in blocks if "kof waveform" in code))
    t, plus, _ = np.load(python_shell.directory / "strain.npy").T
    assert 1e5 < t[-1] < 2e5 and plus[-1000:].std() > plus[:1000].std()
    python_shell.write("page.py", next(code for code in blocks if "import kof" in code))
    eighth = float(python_shell.run("$PYTHON -W error page.py").split()[0])
    assert eighth == pytest.approx(expected("mass_quadrupole", 50, 8)[1, 8], rel=1e-11, abs=0)
