"""The example that compares the estimators."""

import numpy as np
from numpy.testing import assert_allclose


def test_the_python_script_agrees_with_the_reference_five_times(python_shell, source, expected):
    rows = python_shell.run(f"$PYTHON -W error {source}/examples/python/methods.py").splitlines()
    values, errors = np.loadtxt(rows, usecols=(1, 3), unpack=True)
    theirs = expected("r_cos_theta", 20, 6)[0, 6]
    assert_allclose(values, [theirs] * 5, rtol=1e-6)
    assert np.all(abs(values - theirs) <= errors)
