"""The examples of a whole study, and of LISA's response."""

import importlib.util
import signal

import numpy as np
import pytest


def test_the_study_is_consistent_with_newton_and_with_itself(python_example, capsys):
    study = python_example("study")
    study.main()
    start, dephasing, mismatch, *rows = map(str.split, capsys.readouterr().out.splitlines())
    assert 4 < float(start[1]) < 12 and len(rows) == 10

    # Newton's circular orbit has p ~ exp(-2 k t), so its phase gains a share of 1.5 k t. The fluxes
    # grow as p falls, which adds to that.
    t = study.YEARS * 3.156e7 / 4.926
    assert 1 < float(dephasing[1]) / (1.5 * study.DRAG_RATE * t * float(dephasing[4])) < 10

    errors, checks = (np.array([float(row[i].rstrip(",")) for row in rows]) for i in (2, 4))
    assert np.all(abs(checks / errors - 1) < 0.01)
    assert 0.5 < float(mismatch[1]) < 1.5  # as for any dephasing of several radians
    # Even alone, a phase that enters with m of about 2 is known only to 1 / (m SNR).
    assert 1 / (3 * study.SNR) < errors[7] < 1
    assert errors[6] > study.DRAG_RATE  # as the example says


# So wide an orbit that the two models agree, about a hole so light that LISA hears it.
RESPONSE = """
import functools, kof, numpy as np, lisa_response as example
example.main()
source = 100, 1e-4, 0.9, 3e3, *example.SOURCE[4:]
true, kludge = (
    np.array(example.detector(functools.partial(kof.sky_waveform, model=model))(*source))
    for model in ("teukolsky", "kludge")
)
print(np.linalg.norm(true - kludge) / np.linalg.norm(kludge))
"""


def test_lisa_hears_the_same_from_both_models_far_out(python_shell, source):
    if not importlib.util.find_spec("fastlisaresponse"):
        pytest.skip("fastlisaresponse is not installed")
    python_shell.write("response.py", RESPONSE)
    python_shell.environment["PYTHONPATH"] += f":{source}/examples/python"
    done = python_shell.attempt("exec $PYTHON response.py")
    if done.returncode == -signal.SIGILL:
        pytest.skip("the wheel of lisaanalysistools needs AVX-512")
    assert done.returncode == 0, done.stderr
    *channels, difference = (float(line.split()[-1]) for line in done.stdout.splitlines())
    assert len(channels) == 2 and all(1e-25 < size < 1e-22 for size in channels)
    assert difference < 0.05
