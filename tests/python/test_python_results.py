"""The Python package passes every setting on, and lays out every result as it says."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

ESTIMATORS = ["analytic", "t-fit", "mino-fit"]


def test_constants_and_frequencies_have_the_right_names(orbit, exact_orbit):
    ours, constants = orbit.frequencies, orbit.constants
    r, theta, phi, gamma = map(float, exact_orbit.frequencies())
    assert_allclose(
        [ours.upsilon_r, ours.upsilon_theta, ours.upsilon_phi, ours.gamma], [r, theta, phi, gamma]
    )
    assert_allclose([ours.omega_r, ours.omega_theta, ours.omega_phi], np.r_[r, theta, phi] / gamma)
    assert (constants.a, constants.p, constants.e, constants.x) == (0.9, 6, 0.5, 0.866)
    assert_allclose(
        [constants.E, constants.Lz, constants.Q],
        np.array([exact_orbit.E, exact_orbit.L, exact_orbit.Q], dtype=float),
        rtol=1e-14,
    )


def test_the_schwarzschild_separatrix_is_6_plus_2e(kof):
    assert kof.separatrix(a=0, e=0.25, x=0.5) == pytest.approx(6.5, rel=1e-14)


def test_a_trajectory_by_either_clock_reaches_the_reference_point(kof, exact_orbit):
    start, psi = (0.3, 1.1, -0.4), 8.0
    lam, t, chi, phi = map(float, exact_orbit.reach(psi, *start))
    r, theta = 6 / (1 + 0.5 * np.cos(psi)), np.arccos(np.sqrt(1 - 0.866**2) * np.cos(chi))
    orbit = kof.Orbit(0.9, 6, 0.5, 0.866, start=start)
    for at in orbit.trajectory(t), orbit.trajectory(lam=lam):
        ours = at.t, at.lam, at.r, at.theta, at.phi, at.psi, at.chi
        assert_allclose(ours, [t, lam, r, theta, phi, psi, chi], rtol=1e-13)


def test_every_way_to_give_an_orbit_gives_the_same_motion(kof, orbit, exact_orbit, expected):
    t, now = 37.0, orbit.trajectory(37.0)
    state = expected("boyer_lindquist", t, 1)
    constants = 0.9, exact_orbit.E, exact_orbit.L, exact_orbit.Q
    *upsilon, gamma = map(float, exact_orbit.frequencies())
    mino, omega = np.multiply(upsilon, now.lam), np.divide(upsilon, gamma)
    for same in (
        kof.Orbit.from_state(0.9, state[:, 0], state[:, 1]),
        kof.Orbit.from_constants(*constants, start=(now.psi, now.chi, now.phi)),
        kof.Orbit.from_constants(*constants, mino_start=mino),
        kof.Orbit(0.9, 6, 0.5, 0.866, mino_start=mino),
        kof.Orbit(0.9, 6, 0.5, 0.866, t_start=omega * t),
    ):
        assert_allclose(same.trajectory(20)[2:5], orbit.trajectory(t + 20)[2:5], rtol=1e-12)


@pytest.mark.parametrize("wrt", ["t", "lambda", "tau"])
def test_functionals_follow_one_another_with_their_own_parameters(kof, orbit, expected, wrt):
    plan = kof.Plan("r_cos_theta", kof.Functional("mass_quadrupole", q=0.25), order=5, wrt=wrt)
    assert plan.labels == ("f", "xx", "xy", "xz", "yy", "yz", "zz")
    theirs = np.vstack(
        [expected(name, 12, 5, wrt=wrt, q=0.25) for name in ("r_cos_theta", "mass_quadrupole")]
    )
    at = orbit.trajectory(12)
    for where in {"t": 12}, {"lam": at.lam}, {"phases": [at.psi, at.chi, at.phi]}:
        assert_allclose(plan.derive(orbit, **where), theirs, rtol=1e-11)


@pytest.mark.parametrize("shape", [(), (0,), (5,), (2, 3)])
def test_results_take_the_shape_of_the_points(kof, orbit, shape):
    t = np.arange(np.prod(shape)).reshape(shape)
    out = kof.Plan("boyer_lindquist", order=1).derive(orbit, t)
    assert out.shape == (*shape, 3, 2)
    assert_allclose(out[..., 0, 0], orbit.trajectory(t).r, rtol=1e-14)


def test_no_array_is_copied(kof, orbit):
    plan, t = kof.Plan("r_cos_theta", order=1), np.linspace(0, 100, 100_000)
    out, errors, path = np.zeros((len(t), 1, 2)), np.zeros((len(t), 1, 2)), np.zeros((len(t), 7))
    t.flags.writeable = False
    tracemalloc.start()
    results = (
        plan.derive(orbit, t, out=out),
        *plan.derive_with_errors(orbit, t, out=out, errors=errors),
    )
    columns = orbit.trajectory(t, out=path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < t.nbytes / 10
    assert [id(x) for x in results] == [id(out), id(out), id(errors)]
    assert np.shares_memory(columns.r, path) and errors.all()
    assert_allclose(out[:, 0, 0], columns.r * np.cos(columns.theta), atol=1e-13)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_a_python_function_goes_through_every_estimator(kof, orbit, expected, method):
    height = kof.Functional.from_function(lambda at: at.r * at.nz, depends=["r", "theta"])
    values, errors = kof.Plan(height, order=4, method=method).derive_with_errors(orbit, 20)
    assert_allclose(values, expected("r_cos_theta", 20, 4), rtol=1e-7)
    assert np.all((errors > 0) & (errors < 1e-4 * abs(values)))


def test_a_python_function_sees_every_field_and_velocity(kof, orbit, expected):
    def everything(at):
        assert at.orbit == orbit.constants
        return [
            *(
                getattr(of, name)
                for name in "r theta phi x y z".split()
                for of in (at, at.velocity)
            ),
            at.nx - np.sin(at.theta) * np.cos(at.phi),
            at.ny - np.sin(at.theta) * np.sin(at.phi),
            at.velocity.nz + np.sin(at.theta) * at.velocity.theta,
            at.velocity.r * at.dt_dlambda,
        ]

    functional = kof.Functional.from_function(everything, [f"c{i}" for i in range(16)])
    t = np.linspace(1, 90, 16)  # as many points as components
    ours = kof.Plan(functional, method="exact").derive(orbit, t)[-1, :, 0]
    theirs = [*expected("boyer_lindquist", 90, 1).flat, *expected("harmonic_position", 90, 1).flat]
    theirs += [0, 0, 0, expected("boyer_lindquist", 90, 1, wrt="lambda")[0, 1]]
    assert_allclose(ours, theirs, rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("extra", [{}, {"fit_from": 2}, {"joint": True}])
def test_explicit_settings_give_the_commands_bits(kof, orbit, shell, extra):
    settings = {"order": 6, "method": "mino-fit", "harmonics": 2, "points": 91, "window": 0.4}
    flags = " ".join(
        f"--{name.replace('_', '-')} {'' if value is True else value}"
        for name, value in {**settings, **extra}.items()
    )
    shell.run(
        f"kof derive r_cos_theta -a .9 -p 6 -e .5 -x .866 --t 3 {flags} --format npy -o d.npy"
    )
    ours = kof.Plan("r_cos_theta", **settings, **extra).derive(orbit, [3])
    assert_array_equal(ours, np.load(shell.directory / "d.npy"))


def test_the_modes_of_a_spectrum_add_up_to_the_functional(kof, orbit, expected):
    modes = kof.Plan("harmonic_position", method="analytic").spectrum(orbit)
    f = orbit.frequencies
    omega = modes.m * f.omega_phi + modes.k * f.omega_theta + modes.n * f.omega_r
    assert_allclose(modes.omega, omega, atol=1e-14)
    terms = modes.coefficient * np.exp(-1j * modes.omega * 31)
    sums = [terms[modes.component == c].sum() for c in range(3)]
    assert_allclose(sums, expected("harmonic_position", 31, 0)[:, 0], rtol=1e-10)


def test_the_mean_of_dt_dlambda_is_gamma(kof, orbit, exact_orbit):
    rate = kof.Functional.from_function(lambda at: at.dt_dlambda, depends=["r", "theta"])
    mean, error = kof.Plan(rate, wrt="lambda").average(orbit)
    assert abs(mean[0] - float(exact_orbit.frequencies()[3])) <= error[0] < 1e-10


@pytest.mark.parametrize("method", ["t-fit", "mino-fit"])
@pytest.mark.parametrize("clock", ["t", "lambda"])
@pytest.mark.parametrize("joint", [False, True])
def test_a_fit_to_samples_recovers_the_derivatives(kof, orbit, expected, method, clock, joint):
    path = orbit.trajectory(np.linspace(-30, 70, 301))
    table = kof.Plan("harmonic_position", order=1).derive(orbit, path.t)
    times, rates = path.t if clock == "t" else path.lam, table[..., 1] if joint else None
    values, errors = kof.fit(
        orbit, times, table[..., 0], 20, order=3, clock=clock, rates=rates, method=method
    )
    assert_allclose(values, expected("harmonic_position", 20, 3), rtol=1e-7)
    assert np.all((errors > 0) & (errors < 1e-4 * abs(values)))


def test_untrusted_digits_are_a_warning_at_the_callers_line(kof, orbit):
    kink = kof.Functional.from_function(lambda at: abs(at.nz), depends="theta")
    with pytest.warns(kof.UntrustedWarning, match="python.f") as caught:
        out = kof.Plan(kink, order=8).derive(orbit, phases=[1, np.pi / 2, 0])
    assert caught[0].filename == __file__ and np.isfinite(out).all()
