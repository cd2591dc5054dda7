"""A missing value is a gap in a fit, and is refused anywhere else, whatever holds it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose


def numpys(values, mask):
    return np.ma.array(values, mask=mask)


def astropys(values, mask):
    return pytest.importorskip("astropy.utils.masked").Masked(values, mask=mask)


def column(values, mask):
    return pytest.importorskip("astropy.table").MaskedColumn(values, mask=mask)


def column_with_a_unit(values, mask):
    return pytest.importorskip("astropy.table").MaskedColumn(values, mask=mask, unit="")


def series(values, mask):
    return pytest.importorskip("pandas").Series(values, dtype="Float64").mask(mask)


def each(holder, kind):
    return lambda values, mask: kind(holder(values, mask))


HOLDERS = [numpys, astropys, column, column_with_a_unit, series]
HOLDERS += [each(numpys, list), each(astropys, tuple), each(series, list)]
EVERY_HOLDER = pytest.mark.parametrize("holder", HOLDERS)
T = np.arange(80) / 2


@EVERY_HOLDER
def test_it_is_a_gap_in_a_fit(kof, orbit, holder):
    values = holder(np.where(T == 7, 1e9, orbit.trajectory(T).r), T == 7)
    with pytest.warns(RuntimeWarning, match="left out 1 of 80"):
        found = kof.fit(orbit, T, values, 7, order=0, depends="r").values
    assert_allclose(found, orbit.trajectory(7).r, rtol=1e-6)


def test_a_frame_may_mix_columns_with_and_without_gaps(kof, orbit):
    r = orbit.trajectory(T).r
    frame = pytest.importorskip("pandas").DataFrame({"whole": r, "gapped": series(r, T == 7)})
    with pytest.warns(RuntimeWarning, match="left out 1 of 160"):
        found = kof.fit(orbit, T, frame, 7, order=0, depends="r").values
    assert_allclose(found, np.full((2, 1), orbit.trajectory(7).r), rtol=1e-6)


@EVERY_HOLDER
def test_it_is_refused_among_times(kof, orbit, holder):
    for times in holder(T, T == 7), [T, holder(T, T == 7)]:
        with pytest.raises(kof.InvalidArgument, match="t has masked or missing"):
            orbit.trajectory(times)
    assert_allclose(orbit.trajectory(holder(T, T < 0)).r, orbit.trajectory(T).r, rtol=0)


@EVERY_HOLDER
def test_it_is_refused_in_one_component_of_a_function(kof, orbit, holder):
    def partly_missing(at):
        return holder(at.r - 8, at.r < 8), at.r

    plan = kof.Plan(kof.Functional.from_function(partly_missing, ["u", "v"]), method="exact")
    with pytest.raises(kof.InvalidArgument, match="masked or missing"):
        plan.derive(orbit, 0)


def test_it_is_refused_as_one_number(kof):
    with pytest.raises(kof.InvalidArgument, match="e is masked"):
        kof.Orbit(0.9, 6, np.ma.masked, 1)
    with pytest.raises(kof.InvalidArgument, match="start has masked"):
        kof.Orbit(0.9, 6, 0.5, 1, start=(0, np.ma.masked, 0))
