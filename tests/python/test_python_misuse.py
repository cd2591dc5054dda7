"""No misuse of the Python package crashes it or gives a wrong number."""

import gc
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

REFUSALS = [
    ("kof.Orbit(0.5, 4, 0.5, 0.5)", "kof.InvalidArgument", "separatrix"),
    ("kof.Orbit(0.5, np.nan, 0.5, 0.5)", "ValueError", "nan"),
    ("kof.Orbit('0.5', 9, 0.5, 0.5)", "TypeError", "a must be"),
    ("kof.Orbit(0.5, np.complex128(9 + 1j), 0.5, 0.5)", "TypeError", "p must be"),
    ("kof.Orbit(0.5, 9, 0.5, 0.5, start=[1, 2])", "ValueError", "start has shape"),
    ("kof.Orbit(0.5, 9, 0.5, 0.5, start=[0] * 3, mino_start=[0] * 3)", "TypeError", "only one"),
    ("kof.Orbit.from_state(0.5, [9, 1], [0, 0, 0.03])", "ValueError", "position has shape"),
    ("kof.Functional('mass_quadrupol')", "kof.Error", "nearest is mass_quadrupole"),
    ("kof.Functional('flux\\0x')", "ValueError", "null character"),
    ("kof.Functional('flux', qq=1)", "ValueError", "no parameter 'qq'"),
    ("kof.Functional.from_function(abs, [])", "kof.Error", "0 components"),
    ("kof.Functional.from_function(abs, depends=[])", "ValueError", "depends is empty"),
    ("kof.Functional.from_function(abs, depends=['z'])", "ValueError", "'z' is none of"),
    ("kof.Functional.from_function(abs, max_m=2**32 + 1)", "ValueError", "max_m = 4294967297"),
    ("kof.Plan()", "ValueError", "not 0"),
    ("kof.Plan(orbit)", "TypeError", "Orbit"),
    ("kof.Plan('flux', order=2**32 + 2)", "ValueError", "order = 4294967298"),
    ("kof.Plan('flux', order=2 - 2**32)", "ValueError", "negative"),
    ("kof.Plan('flux', threads=np.uint64(2**63))", "ValueError", "threads"),
    ("kof.Plan('flux', order=2.5)", "TypeError", "order must be an integer"),
    ("kof.Plan('flux', order=1000)", "ValueError", "order = 1000"),
    ("kof.Plan('flux', method='mino_fit')", "ValueError", "'mino-fit'"),
    ("plan.derive(plan, 0)", "TypeError", "must be a kof.Orbit"),
    ("plan.derive(orbit)", "TypeError", "exactly one"),
    ("plan.derive(orbit, 0, lam=0)", "TypeError", "exactly one"),
    ("plan.derive(orbit, [1j])", "TypeError", "complex"),
    ("plan.derive(orbit, ['1'])", "TypeError", "real numbers"),
    ("plan.derive(orbit, [0, np.inf])", "ValueError", "inf"),
    ("plan.derive(orbit, np.ma.masked_equal([0, 1], 1))", "ValueError", "masked"),
    ("plan.derive(orbit, phases=np.zeros((3, 2)))", "ValueError", "last axis"),
    ("plan.derive(orbit, [0, 1, 2], out=out)", "ValueError", "result has"),
    ("plan.derive(orbit, [0, 1], out=out.astype('f4'))", "TypeError", "float32"),
    ("plan.derive(orbit, [0, 1], out=out.view(out.dtype.newbyteorder()))", "TypeError", "native"),
    ("plan.derive(orbit, [0, 1], out=out.tolist())", "TypeError", "list"),
    ("plan.derive(orbit, [0, 1], out=out[::-1])", "ValueError", "contiguous"),
    ("plan.derive(orbit, [0, 1], out=np.broadcast_to(out, out.shape))", "ValueError", "writeable"),
    ("plan.derive(orbit, out[1, 0], out=out)", "ValueError", "shares memory"),
    ("plan.derive_with_errors(orbit, [0, 1], out=out, errors=out)", "ValueError", "shares memory"),
    ("plan.spectrum(orbit)", "ValueError", "no spectrum"),
    ("orbit.trajectory([0, 1], out=out)", "ValueError", "result has"),
    ("kof.fit(orbit, t, t[1:], 5, order=1)", "ValueError", "values has"),
    ("kof.fit(orbit, t, t, 5, order=1, rates=t[1:])", "ValueError", "rates has shape"),
    ("kof.fit(orbit, t, t, 5, order=2**31 - 1)", "ValueError", "order = 2147483647"),
    ("kof.fit(orbit, t, t, 500, order=1)", "ValueError", "outside the samples"),
    ("kof.fit(orbit, t, t, 5, order=1, noise=-1)", "ValueError", "noise = -1"),
    ("kof.fit(orbit, t, t, 5, order=1, out=t[None, :2])", "ValueError", "shares memory"),
]


@pytest.mark.parametrize(("code", "error", "message"), REFUSALS, ids=[r[0] for r in REFUSALS])
def test_bad_input_is_refused_by_name(kof, orbit, code, error, message):
    out, plan = np.zeros((2, 1, 2)), kof.Plan("r_cos_theta", order=1)
    names = dict(kof=kof, np=np, orbit=orbit, plan=plan, out=out, t=np.arange(99.0))
    with pytest.raises(eval(error, names), match=message):
        eval(code, names)
    assert not out.any()


def test_any_layout_of_real_input_gives_the_same_bits(kof, orbit):
    plan, t = kof.Plan("r_cos_theta", order=2), np.arange(6.0).reshape(2, 3)
    unaligned = np.frombuffer(b"x" + t.tobytes(), offset=1).reshape(t.shape)
    strided = np.repeat(t, 2, axis=1)[:, ::2]
    for same in t.tolist(), t.astype("i2"), t.astype(">f8"), t.copy("F"), unaligned, strided:
        assert_array_equal(plan.derive(orbit, same), plan.derive(orbit, t))


@pytest.mark.parametrize(
    ("function", "labels", "message"),
    [
        (lambda at: 1.0, "f", "shape"),
        (lambda at: at.r[1:], "f", "shape"),
        (lambda at: at.r, ["u", "v"], "shape"),
        (lambda at: np.column_stack([at.x, at.y]), ["u", "v"], "shape"),
        (lambda at: at.x + 1j * at.y, "f", "complex"),
        (lambda at: None, "f", "real numbers"),
        (lambda at: at.r * np.nan, "f", "not finite"),
    ],
)
def test_a_bad_result_from_a_python_function_is_refused(kof, orbit, function, labels, message):
    plan = kof.Plan(kof.Functional.from_function(function, labels), method="exact")
    with pytest.raises((kof.Error, TypeError), match=message):
        plan.derive(orbit, [1, 2])


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, SystemExit])
def test_an_exception_comes_back_as_itself_and_the_plan_lives_on(kof, orbit, expected, kind):
    failure, calls = kind("from the function"), []

    def fails_once(at):
        calls.append(at)
        if len(calls) == 3:
            raise failure
        return at.r * at.nz

    functional = kof.Functional.from_function(fails_once, depends=["r", "theta"])
    plan = kof.Plan(functional, order=2, method="analytic")
    with pytest.raises(kind) as caught:
        plan.derive(orbit, 5)
    assert caught.value is failure and len(calls) == 3
    assert_allclose(plan.derive(orbit, 5), expected("r_cos_theta", 5, 2), rtol=1e-9)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_interrupt_at_any_moment_is_never_lost(kof, orbit, ctrl_c):
    # The strain keeps the library busy, so that most signals arrive between two callbacks.
    radius = kof.Functional.from_function(lambda at: at.r)
    plan, t = kof.Plan(radius, *["strain"] * 50, method="exact"), np.arange(1000.0)
    for delay in np.linspace(0.004, 0.02, 20):
        with ctrl_c(after=delay):
            while signal.getitimer(signal.ITIMER_VIRTUAL)[0]:
                plan.derive(orbit, t)
            time.sleep(1)  # the timer may run out before another thread has taken its signal
    assert_allclose(plan.derive(orbit, t)[:, 0, 0], orbit.trajectory(t).r, rtol=1e-14)


def test_an_interrupt_while_an_array_is_handed_over_stays_an_interrupt(kof, orbit, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    plan = kof.Plan("r_cos_theta")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(type(np.zeros(1).ctypes), "_as_parameter_", property(interrupt))
        plan.derive(orbit, [1.0])


def test_a_function_may_use_other_plans_but_not_itself(kof, orbit):
    inner = kof.Plan(kof.Functional.from_function(lambda at: at.r), method="exact")
    nested = kof.Functional.from_function(lambda at: at.r * inner.derive(orbit, 0).item())
    assert kof.Plan(nested, nested, method="exact").derive(orbit, 0) == pytest.approx(16)
    loop = kof.Plan(kof.Functional.from_function(lambda at: loop.derive(orbit, 0)))
    with pytest.raises(kof.Error, match="inside its own function"):
        loop.derive(orbit, 0)


def test_a_function_may_keep_and_change_what_it_is_given(kof, orbit):
    kept = []

    def keeps(at):
        kept.append(at.r)
        at.nz[:] = 0
        return at.r

    t = np.arange(200.0)
    out = kof.Plan(kof.Functional.from_function(keeps), "r_cos_theta", method="exact", wrt="lambda")
    out, path = out.derive(orbit, t), orbit.trajectory(t)
    assert_allclose(np.concatenate(kept), path.r, rtol=1e-14)
    assert_allclose(out[:, 1, 0], path.r * np.cos(path.theta), atol=1e-13)


@pytest.mark.parametrize("in_python", [False, True])
def test_threads_that_share_everything_get_the_bits_of_one_thread(kof, in_python):
    functional = kof.Functional("mass_quadrupole")
    settings = {"order": 6, "threads": 2}
    if in_python:
        functional = kof.Functional.from_function(lambda at: at.r * at.nz, depends=["r", "theta"])
        settings.update(harmonics=2, points=61, window=0.3, order=2)
    plans = [kof.Plan(functional, **settings) for _ in range(2)]
    orbits = [kof.Orbit(0.9, 6 + i, 0.3, 0.7) for i in range(3)]
    t = np.linspace(0, 500, 3 if in_python else 5000)

    def work(i):
        return plans[i % 2].derive(orbits[i % 3], t)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            together = list(pool.map(work, range(36)))
    finally:
        sys.setswitchinterval(interval)
    alone = [work(i) for i in range(6)]
    for i, result in enumerate(together):
        assert_array_equal(result, alone[i % 6])


def test_a_plan_keeps_its_functionals_alive(kof, orbit, expected):
    plan = kof.Plan(kof.Functional.from_function(lambda at: at.z, "z"), "strain", method="exact")
    gc.collect()
    theirs = [expected("harmonic_position", 7, 0)[2], *expected("strain", 7, 0)]
    assert_allclose(plan.derive(orbit, 7), theirs, rtol=1e-12)


def test_garbage_cycles_are_freed_in_a_safe_order(python_shell):
    python_shell.write(
        "cycles.py",
        """
import gc, kof
class Owner:
    def __init__(self):
        self.orbit, self.me = kof.Orbit(0, 10, 0, 1), self
        self.functionals = kof.Functional("strain"), kof.Functional.from_function(self.radius)
        self.plan = kof.Plan(*self.functionals, method="exact")
    def radius(self, at):
        return at.r
    def __del__(self):
        try:
            assert self.plan.derive(self.orbit, 0)[2, 0] == 10
        except (kof.Error, ImportError):  # at exit, NumPy can no longer import its own parts
            pass
def is_loaded():
    return "strain.so" in open("/proc/self/maps").read()
Owner()
assert is_loaded()
gc.collect()
assert not is_loaded()
left_at_exit = Owner()
""",
    )
    done = python_shell.attempt("$PYTHON cycles.py", MALLOC_PERTURB_=165)
    assert (done.returncode, done.stderr) == (0, "")
