"""Attributes, reprs, labels, copies and pickles."""

import copy
import io
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

# Each release's pickles stay as they are. A later format adds a file.
KEPT = Path(__file__).parent / "pickles"
RECIPES = [
    "kof.Orbit(a=0.9, p=6.0, e=0.5, x=0.866)",
    "kof.Orbit(a=0.5, p=12.0, e=0.3, x=-0.4, start=(1.0, 2.0, 30.0))",
    "kof.Orbit(a=0.5, p=12.0, e=0.3, x=0.4, t_start=(1.0, 2.0, 3.0))",
    "kof.Orbit.from_constants(a=0.9, E=0.95, Lz=2.5, Q=3.0, mino_start=(1.0, 2.0, 3.0))",
    "kof.Orbit.from_state(a=0.9, position=(10.0, 1.0, 2.0), velocity=(0.01, 0.01, 0.035))",
    "kof.Functional('strain', q=0.01, theta=1.0)",
    "kof.Functional('parameter name = 1; f = r^name', name=2.5)",
    "kof.Plan(kof.Functional('flux'), kof.Functional('f = r'), order=3, wrt='tau', threads=2)",
    "kof.Plan(kof.Functional('f = r'), order=3, method='t-fit', harmonics=3, points=41, "
    "fit_from=1, joint=True, window=0.1)",
    "kof.Inspiral(kof.Orbit(a=0.9, p=6.0, e=0.5, x=0.866), "
    "kof.Functional('radiation_reaction', q=0.001), averaged=True, tolerance=1e-08)",
    "kof.Inspiral.from_state(0.5, (50.0, 1.0, 0.0), (-0.4, 0.0, 0.004), "
    "kof.Functional('fx = 0; fy = 0; fz = 1e-4'))",
]


def results(kof, made):
    if isinstance(made, kof.Orbit):
        return made.trajectory([0, 50])
    if isinstance(made, kof.Inspiral):
        return made.derive("harmonic_position", [0, 50]).values
    plan = made if isinstance(made, kof.Plan) else kof.Plan(made, method="exact")
    return plan.derive(kof.Orbit(0.9, 6, 0.5, 0.866), [0, 50])


def height(at):
    return at.r * at.nz


class Strict(pickle.Unpickler):
    def find_class(self, module, name):
        assert module == "kof" and name in ("_restore", "Orbit", "Functional", "Plan", "Inspiral")
        return super().find_class(module, name)


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_repr_a_copy_and_a_pickle_each_make_the_same_again(kof, recipe):
    made = eval(recipe)
    theirs = results(kof, made)
    pickles = [pickle.dumps(made, protocol) for protocol in (0, 2, pickle.HIGHEST_PROTOCOL)]
    opened = [Strict(io.BytesIO(data)).load() for data in pickles]
    for again in copy.copy(made), copy.deepcopy(made), *opened:
        assert repr(again) == recipe
        assert_array_equal(results(kof, again), theirs)


def test_the_pickles_of_release_1_1_open(kof, monkeypatch):
    monkeypatch.setattr("__main__.height", height, raising=False)
    *kept, function = pickle.loads((KEPT / "1.1.pickle").read_bytes())
    assert len(kept) == 11
    for recipe, made in kept:
        assert_array_equal(results(kof, made), results(kof, eval(recipe)))
    assert (function.name, function.labels) == ("mine", ("z",))
    assert_allclose(results(kof, function), results(kof, kof.Functional("r_cos_theta")), rtol=1e-14)


def test_the_results_that_release_1_0_pickled_open(kof):
    kept = pickle.loads((KEPT / "1.0.pickle").read_bytes())
    kinds = kof.Constants, kof.Frequencies, kof.Trajectory, kof.Estimate, kof.Spectrum
    assert tuple(map(type, kept)) == kinds and kept[0].p == 6


def with_arrays(name):
    if np.lib.NumpyVersion(np.__version__) < "1.26.1":
        pytest.skip("this NumPy cannot open the arrays of NumPy 2")
    return pickle.loads((KEPT / name).read_bytes())


def test_the_results_that_release_1_1_pickled_open(kof):
    # They are of an inspiral from p = 10 with p_dot = -0.01, which ends at p = 7.007.
    kept = with_arrays("1.1-results.pickle")
    track = kept["track"]
    assert_allclose([track.p, track.by_label["radius"][:, 0]], [[10, 9], track.r])
    assert_array_equal(kept["by_label"]["radius"], kept["evolution"].by_label["radius"])
    t, reason = track.stop
    assert t == pytest.approx(299.3) and "separatrix" in reason
    assert list(kept["waveform"].t) == [0, 1000] and kept["waveform"].stop.reason == reason
    assert list(kept["error"].partial.t) == [0, 1] and kept["call"].func is kof.waveform
    assert (type(kept["rates"]), type(kept["states"])) == (kof.Rates, kof.States)


def test_the_paths_and_waveforms_that_release_1_2_pickled_open(kof):
    kept = with_arrays("1.2.pickle")
    true, path = kept["true"], kept["true"].path
    assert "p0=30.0" in repr(path)
    # The stored modes give the stored samples to rounding. Modes found anew need not, since the
    # tolerances are loose.
    again = path.waveform(1e6, 10, 1, 0.5, t=true.t, Phi_r0=1)
    assert_allclose(again[1:], true[1:], rtol=0, atol=1e-10 * abs(true.plus).max())
    assert np.all(np.diff(true.trajectory().p) < 0) and true.trajectory(0).w_r == pytest.approx(1)

    # These two have p_dot = -1e-5 from p = 10, with 4.93 seconds to the unit of time.
    assert_allclose(kept["kludge"].trajectory().p, [10, 10 - 10 / 4.9255402])
    assert kept["kludge"].stop.p == pytest.approx(6.006)
    assert kept["inspiral"].trajectory(1e6).stop.t == pytest.approx(1e5)


def test_a_pickle_of_a_later_format_is_refused(kof, orbit):
    restore, (version, *rest), _ = orbit.__reduce__()
    with pytest.raises(kof.Error, match="later release"):
        restore(version + 1, *rest)


def test_a_pickle_needs_no_formula_file_and_no_working_directory(
    kof, library, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    shutil.copy(library.parent / "kof/r_cos_theta.so", "my.so")
    Path("my.kof").write_text("f = r*cos(theta)")
    data = pickle.dumps(kof.Plan("./my.so", "my.kof"))
    Path("my.kof").unlink()
    monkeypatch.chdir(library.parent)
    assert_allclose(*np.moveaxis(results(kof, pickle.loads(data)), 1, 0), rtol=1e-14)


def test_a_subclass_keeps_its_own_attributes(kof):
    class Circle(kof.Orbit):
        def __init__(self, radius):
            self.x, self._note = "mine", [radius]
            super().__init__(0, radius, 0, 1)

    again = copy.deepcopy(Circle(10))
    assert (type(again), again.x, again._note, again.p) == (Circle, "mine", [10], 10)


def test_an_attribute_cannot_seem_to_change_its_object(kof):
    orbit, plan = kof.Orbit(0.9, 6, 0.5, 0.866), kof.Plan("r_cos_theta", order=2)
    orbit.p, orbit.note = 6, "mine"  # as a program for 1.0 may do
    with pytest.raises(AttributeError, match="make a new Orbit"):
        orbit.p = 7
    with pytest.raises(AttributeError, match="make a new Plan"):
        plan.order = 3
    assert (orbit.p, orbit.note, plan.order) == (6, "mine", 2)


def test_objects_tell_what_they_are(kof):
    orbit = kof.Orbit(0, 12, 0, 0.6)  # L = 4 on this circle
    found = orbit.a, orbit.p, orbit.e, orbit.x, orbit.E, orbit.Lz, orbit.Q, orbit.Y
    assert found == pytest.approx((0, 12, 0, 0.6, 10 / 108**0.5, 2.4, 3.2**2, 0.6))
    moment = kof.Functional("mass_quadrupole", q=0.5)
    assert moment.parameters == {"q": 0.5, "odd_sign": -1}
    plan = kof.Plan(moment, order=3)
    assert (plan.order, plan.functionals) == (3, (moment,))
    assert repr(kof.Functional.from_function(height, "z")) == "<kof.Functional python: z>"
    assert kof.__version__ == kof.library_version()


def test_every_result_is_read_by_label(kof, orbit, expected):
    plan = kof.Plan("harmonic_position", "r_cos_theta", order=2)
    label, theirs = plan.labels[3], expected("r_cos_theta", 7, 2)[0]
    out = plan.derive(orbit, [[0, 7]])
    assert type(out) is np.ndarray and tuple(plan.by_label(out)) == plan.labels
    assert_allclose(plan.by_label(out)[label][0, 1], theirs, rtol=1e-12)
    values, errors = plan.by_label(plan.derive_with_errors(orbit, 7))[label]
    assert np.all(abs(values - theirs) <= errors) and errors.max() < 1e-10

    plan = kof.Plan("one = 1; height = r*nz", method="analytic")
    assert plan.by_label(plan.average(orbit))["one"].values == pytest.approx(1)
    modes = plan.by_label(plan.spectrum(orbit))["height"]
    assert np.sum(modes.coefficient * np.exp(-7j * modes.omega)) == pytest.approx(theirs[0])


def test_a_shared_label_needs_its_functional(kof, orbit):
    tilted = kof.Functional("strain", theta=1)
    plan = kof.Plan("mass_quadrupole", "current_quadrupole", "strain", tilted)
    named = plan.by_label(plan.derive(orbit, 5))
    assert len(named) == len(dict(named)) == 16
    assert named["current_quadrupole.xy"] == kof.Plan("current_quadrupole").derive(orbit, 5)[1]
    assert named["3.plus"] == kof.Plan(tilted).derive(orbit, 5)[0]
    with pytest.raises(KeyError, match=r"mass_quadrupole\.xy or current_quadrupole\.xy"):
        named["xy"]
    with pytest.raises(KeyError, match=r"2\.plus or 3\.plus"):
        named["strain.plus"]
    with pytest.raises(kof.InvalidArgument, match="16 components"):
        plan.by_label(np.zeros((16, 3, 1)))
