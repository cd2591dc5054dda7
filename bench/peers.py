"""Times the peers that live in Python, on the work that kof-bench sends to standard input.

Each peer that does the same work must first agree with kof.
The output is one line "CASE NANOSECONDS PEER" for each.
"""

import functools
import importlib
import itertools
import math
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

HEYOKA, SETUP, AT_LAMBDA, AT_T, TRAJECTORY, WAVEFORM, TEUKOLSKY_MODE = range(7)
ORDER = 8
Timings = Iterator[tuple[int, float]]

NUMBERS = np.frombuffer(sys.stdin.buffer.read())
A, P, ECCENTRICITY, X, E, L, Q, MASS = map(float, NUMBERS[:8])
WIDTH = 7 + 8 + 6 * (ORDER + 1)
END = 9 + int(NUMBERS[8]) * WIDTH
ROWS = NUMBERS[9:END].reshape(-1, WIDTH)
FLUX_OF_SAMPLE, MODES = NUMBERS[END], NUMBERS[END + 1 :].reshape(-1, 12)
T, LAMBDA = ROWS[:, 0].copy(), ROWS[:, 1].copy()
POSITIONS, STATES = ROWS[:, 2:5].T, ROWS[:, 7:15]
EXPECTED = ROWS[:, 15:].reshape(-1, 6, ORDER + 1)


def best_time(task: Callable[[], object], count: int) -> float:
    best, end = math.inf, time.perf_counter() + 1.5
    for runs in itertools.count():
        start = time.perf_counter()
        if runs >= 3 and start > end:
            break
        task()
        best = min(best, time.perf_counter() - start)
    return 1e9 * best / count


def agrees(got: Any, expected: Any, scale: Any = 1) -> bool:
    return bool(np.all(np.abs(np.asarray(got) - expected) <= 1e-10 * scale))


def require(condition: bool, peer: str) -> None:
    if not condition:
        sys.exit(f"bench: {peer} differs from kof")


def heyoka_system(hy: Any, by_integral: bool) -> list[tuple[Any, Any]]:
    """The regular equations in t, and then the moment.

    heyoka gives series only of state variables. So the state holds either the moment, through
    its time derivative, or the moment's integral, which takes one more order.
    """
    r, dr, z, dz, v_re, v_im, u_re, u_im = hy.make_vars(*(f"y{i}" for i in range(8)))
    b = 1 - E * E
    beta, k = A * A * b, Q + L * L
    r2, z2 = r * r, z * z
    delta = r2 - 2 * r + A * A
    horizon = ((8 * E - 2 * A * L) * r - 4 * E * A * A) / delta
    u = 1 / (E * (r2 + 2 * r + 4 + A * A * z2) + horizon)
    uh = u * ((2 * A * E * r - A * A * L - A * dr) / delta)
    ug = u * (2 * beta * z2 - k)
    rate = {
        r: u * dr,
        dr: u * ((3 - 2 * b * r) * r2 - (beta + k) * r + ((A * E - L) ** 2 + Q)),
        z: u * dz,
        dz: (ug - beta * u) * z,
        v_re: u * u_re - uh * v_im,
        v_im: u * u_im + uh * v_re,
        u_re: ug * v_re - uh * u_im,
        u_im: ug * v_im + uh * u_re,
    }
    x = [(r - 1) * v_re + A * v_im, (r - 1) * v_im - A * v_re, (r - 1) * z]
    pairs = list(itertools.combinations_with_replacement(range(3), 2))
    if by_integral:
        products = [x[i] * x[j] for i, j in pairs]
    else:
        v = [
            rate[r] * v_re + (r - 1) * rate[v_re] + A * rate[v_im],
            rate[r] * v_im + (r - 1) * rate[v_im] - A * rate[v_re],
            rate[r] * z + (r - 1) * rate[z],
        ]
        products = [2 * (x[i] * v[i]) if i == j else x[i] * v[j] + v[i] * x[j] for i, j in pairs]
    third = (products[0] + products[3] + products[5]) * (1 / 3)
    moment = [MASS * (p - third if i == j else p) for p, (i, j) in zip(products, pairs)]
    return [*rate.items(), *zip(hy.make_vars(*(f"m{i}" for i in range(6))), moment)]


def heyoka(hy: Any) -> Timings:
    steps, step = 20000, 0.02
    factorials = np.array([math.factorial(k) for k in range(ORDER + 2)])
    for by_integral, lanes, wide in itertools.product((True, False), (4, 8), (False, True)):
        if wide and lanes < 8:
            continue
        order = ORDER + by_integral
        start = np.vstack([STATES[:lanes].T, EXPECTED[:lanes, :, 0].T])
        integrator = hy.taylor_adaptive_batch(
            heyoka_system(hy, by_integral),
            start,
            tol=math.exp(3 - 2 * order),
            fast_math=True,
            force_avx512=wide,
        )
        require(integrator.order == order, "heyoka's order")
        integrator.step([step] * lanes, write_tc=True)
        series = integrator.tc[8:].transpose(2, 0, 1) * factorials[: order + 1]
        size = np.abs(EXPECTED[:lanes]).max(axis=1, keepdims=True)
        require(agrees(series[:, :, -(ORDER + 1) :], EXPECTED[:lanes], size), "heyoka")

        def run(integrator: Any = integrator, start: Any = start) -> None:
            integrator.state[:] = start
            integrator.set_time(0.0)
            integrator.propagate_for(steps * step, max_delta_t=step, write_tc=True)

        run()
        yield HEYOKA, best_time(run, sum(result[3] for result in integrator.propagate_res))


def kerrgeopy(kg: Any) -> Timings:
    def set_up() -> Any:
        return kg.StableOrbit(A, P, ECCENTRICITY, X).trajectory()

    t, *position = set_up()

    def at_lambda(times: Any) -> Any:
        return [f(times) for f in position]

    def at_t() -> Any:
        """It has no positions at t, so this is Newton's method from an interpolated guess."""
        grid = np.linspace(0, 1.1 * LAMBDA[-1], 256)
        times = np.interp(T, t(grid), grid)
        for _ in range(2):
            r, z = position[0](times), np.cos(position[1](times))
            horizon = ((8 * E - 2 * A * L) * r - 4 * E * A * A) / (r * r - 2 * r + A * A)
            times -= (t(times) - T) / (E * (r * r + 2 * r + 4 + (A * z) ** 2) + horizon)
        return at_lambda(times)

    require(agrees(at_lambda(LAMBDA), POSITIONS) and agrees(at_t(), POSITIONS), "kerrgeopy")
    yield SETUP, best_time(set_up, 1)
    yield AT_LAMBDA, best_time(lambda: (t(LAMBDA), at_lambda(LAMBDA)), len(T))
    yield AT_T, best_time(at_t, len(T))


def pybhpt(geo: Any) -> Timings:
    """With the fewest samples that agree with kof."""
    for samples in (16, 32, 64, 128, 256):
        set_up = functools.partial(geo.KerrGeodesic, A, P, ECCENTRICITY, X, samples)
        orbit = set_up()
        if agrees(orbit(LAMBDA)[1:], POSITIONS):
            break
    require(agrees(orbit(LAMBDA)[1:], POSITIONS), "pybhpt")
    yield SETUP, best_time(set_up, 1)
    yield AT_LAMBDA, best_time(lambda: orbit(LAMBDA), len(T))
    require(agrees(orbit.position_of_t(T), POSITIONS, 100), "pybhpt at t")
    yield AT_T, best_time(lambda: orbit.position_of_t(T), len(T))


def pybhpt_modes(teuk: Any) -> Timings:
    """A sample of the fluxes' modes, with the fewest samples that keep their sum to 1e-7."""
    geo = importlib.import_module("pybhpt.geo")
    modes = MODES[MODES[:, 4] != 0]

    def solve(orbit: Any, samples: int) -> Any:
        amplitudes = []
        for indices in modes[:, :4].astype(int).tolist():
            mode = teuk.TeukolskyMode(-2, *indices, orbit)
            mode.solve(orbit, nsamples=samples)
            amplitudes.append(mode.amplitude("Up"))
        return np.abs(amplitudes) ** 2 / (4 * math.pi * modes[:, 4] ** 2)

    for samples in (16, 32, 64, 128, 256, 512):
        task = functools.partial(solve, geo.KerrGeodesic(A, P, ECCENTRICITY, X, samples), samples)
        if np.abs(task() - modes[:, 10]).sum() <= 1e-7 * FLUX_OF_SAMPLE:
            print(f"bench: pybhpt's modes agree with {samples} samples", file=sys.stderr)
            yield TEUKOLSKY_MODE, best_time(task, len(modes))
            return
    require(False, "pybhpt's modes")


def few(_: Any) -> Timings:
    """FastEMRIWaveforms on the year of inspirals.c. The models differ, so only costs compare."""
    from few.trajectory.inspiral import EMRIInspiral
    from few.trajectory.ode import PN5
    from few.utils.constants import MTSUN_SI, YRSID_SI
    from few.waveform import Pn5AAKWaveform

    source, unit = (1e6, 10.0, 0.9, 8.5, 0.5, 0.8), (1e6 + 10) * MTSUN_SI
    years, trajectory = 6.4e6 * unit / YRSID_SI, EMRIInspiral(func=PN5)
    yield TRAJECTORY, best_time(lambda: trajectory(*source, T=years), 1)
    waveform = functools.partial(
        Pn5AAKWaveform(force_backend="cpu"), *source, 1.0, 0.5, 0.5, 1.0, 1.0, dt=2 * unit
    )
    waveform(T=years / 100)
    start = time.perf_counter()
    require(abs(len(waveform(T=years)) - 3.2e6) < 10, "the length of Pn5AAK's waveform")
    yield WAVEFORM, 1e9 * (time.perf_counter() - start)


def main() -> None:
    peers = {"heyoka": heyoka, "kerrgeopy": kerrgeopy, "pybhpt.geo": pybhpt, "few": few}
    peers["pybhpt.teuk"] = pybhpt_modes
    for name, peer in peers.items():
        try:
            module = importlib.import_module(name)
        except ImportError as problem:
            print(f"bench: {name} is left out: {problem}", file=sys.stderr)
            continue
        for case, nanoseconds in peer(module):
            print(case, nanoseconds, peer.__name__)


if __name__ == "__main__":
    main()
