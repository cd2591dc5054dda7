"""kof.fit leaves out samples that are NaN or masked, and says so."""

import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.mark.parametrize("spoiled", ["values", "rates"])
@pytest.mark.parametrize("masked", [False, True])
def test_missing_samples_are_left_out_and_counted(kof, orbit, spoiled, masked):
    plan, t = kof.Plan("harmonic_position", order=2), np.linspace(-30, 70, 301)
    table = plan.derive(orbit, t)
    given = {"values": table[..., 0], "rates": table[..., 1]}
    missing = np.zeros((301, 3), bool)
    missing[148:153, 1] = missing[7, 2] = True
    given[spoiled] = np.where(missing, 1e9 if masked else np.nan, given[spoiled])
    if masked:
        given[spoiled] = np.ma.masked_array(given[spoiled], missing)
    with pytest.warns(RuntimeWarning, match="left out 6 of 903 samples") as caught:
        values, _ = kof.fit(orbit, t, given["values"], 20, order=2, rates=given["rates"])
    assert [warning.filename for warning in caught] == [__file__]
    assert_allclose(values, plan.derive(orbit, 20), rtol=1e-9)


def test_an_infinite_sample_is_refused(kof, orbit):
    t = np.linspace(0, 50, 51)
    with pytest.raises(ValueError, match=r"values\[9\]\[0\] = inf"):
        kof.fit(orbit, t, np.where(t == 9, np.inf, t), 20, order=1)
