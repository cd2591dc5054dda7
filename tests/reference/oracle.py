"""Arbitrary-precision reference values for derivatives along Kerr geodesics (M = 1).

This takes the plain route: Boyer-Lindquist r, theta and phi as Taylor series in Mino time,
quadratures for the position, and (1/T) d/dlambda applied again and again for d/dt. Precision
replaces cleverness, so it shares no formulation with the library.

A polar orbit is taken as x = 1e-25. A point on or near the axis needs about 25 (order + 6)
digits, so raise mp.dps for it.
"""

import functools
import itertools
import math

import mpmath as m
from mpmath import mp, mpf

mp.dps = 60
QUADRATURE_DIGITS = 30


def nudged(numbers, steps):
    """Moves numbers by half a unit in their last place. 0 and 1 are exact, and stay."""
    return [
        v if abs(v) in (0, 1) else mpf(v) * (1 + step * mpf(2) ** -53)
        for v, step in zip(numbers, steps)
    ]


class S:
    """A truncated Taylor series; c holds its coefficients."""

    def __init__(self, c):
        self.c = list(c)

    def __len__(self):
        return len(self.c)

    def _lift(self, other):
        return other if isinstance(other, S) else S([other] + [0 * other] * (len(self) - 1))

    def __add__(self, other):
        return S(u + v for u, v in zip(self.c, self._lift(other).c))

    __radd__ = __add__

    def __neg__(self):
        return S(-u for u in self.c)

    def __sub__(self, other):
        return self + (-other)

    def __rsub__(self, other):
        return (-self) + other

    def __mul__(self, other):
        if not isinstance(other, S):
            return S(u * other for u in self.c)
        terms = min(len(self), len(other))
        return S(m.fdot(self.c[: k + 1], other.c[k::-1]) for k in range(terms))

    __rmul__ = __mul__

    def __truediv__(self, other):
        if not isinstance(other, S):
            return S(u / other for u in self.c)
        quotient = []
        for k in range(min(len(self), len(other))):
            quotient.append((self.c[k] - m.fdot(quotient, other.c[k:0:-1])) / other.c[0])
        return S(quotient)

    def __rtruediv__(self, other):
        return self._lift(other) / self

    def d(self):
        return S(k * u for k, u in enumerate(self.c) if k)

    def integral(self, constant):
        return S([constant] + [u / (k + 1) for k, u in enumerate(self.c)])

    def log(self):
        return (self.d() / self).integral(m.log(self.c[0]))

    def atan(self):
        return (self.d() / (1 + self * self)).integral(m.atan(self.c[0]))

    def sqrt(self):
        root = [m.sqrt(self.c[0])]
        for k in range(1, len(self)):
            root.append((self.c[k] - m.fdot(root[1:], root[:0:-1])) / (2 * root[0]))
        return S(root)

    def sincos(self):
        slope = self.d().c
        sine, cosine = [m.sin(self.c[0])], [m.cos(self.c[0])]
        for k in range(1, len(self)):
            rise, fall = m.fdot(slope[:k], cosine[::-1]), m.fdot(slope[:k], sine[::-1])
            sine.append(rise / k)
            cosine.append(-fall / k)
        return S(sine), S(cosine)


def second_order(value, slope, acceleration, terms):
    """The series that solves y'' = acceleration(y)."""
    y = S([value, slope])
    while len(y) < terms:
        y = acceleration(y).integral(slope).integral(value)
    return S(y.c[:terms])


class Integral:
    """The integral from 0 of an even function with period 2 pi."""

    def __init__(self, f, cuts, method):
        self.f, self.cuts, self.method = f, cuts, method

    def _up_to(self, end):
        return m.quad(self.f, [end * mpf(cut) for cut in self.cuts], method=self.method)

    @functools.cached_property
    def turn(self):
        return 2 * self._up_to(m.pi)

    def __call__(self, angle):
        turns = m.nint(angle / (2 * m.pi))
        rest = angle - 2 * m.pi * turns
        return (turns * self.turn if turns else 0) + (self._up_to(rest) if rest else 0)

    def solve(self, start, gain):
        """The angle at which the integral of a positive f has gained so much since `start`."""
        goal = self(start) + gain
        turns = m.nint(goal / self.turn)
        rest = goal - turns * self.turn
        options = {"solver": "anderson", "tol": 1e-27, "maxsteps": 200, "verify": False}
        angle = m.findroot(lambda s: self._up_to(s) - rest, (-m.pi, m.pi), **options)
        assert abs(self._up_to(angle) - rest) < 1e-22 * (1 + abs(gain))
        return 2 * m.pi * turns + angle


class Geodesic:
    """The equations of motion, for a subclass that sets a, E, L, Q and beta = a^2 (1 - E^2)."""

    def delta(self, r):
        return r * r - 2 * r + self.a**2

    def t_r(self, r):
        """The radial part of dt/dlambda."""
        w = r * r + self.a**2
        return self.E * w * w / self.delta(r) + self.a * self.L * (1 - w / self.delta(r))

    def phi_r(self, r):
        """The radial part of dphi/dlambda."""
        a, delta = self.a, self.delta(r)
        return a * self.E * ((r * r + a * a) / delta - 1) - a * a * self.L / delta

    def follow(self, position, r_rate, theta_rate, n):
        """The series from a position and its rates by lambda."""
        a, E, L, Q = self.a, self.E, self.L, self.Q

        def radial(r):
            cubic = r * (3 + r * 2 * (E * E - 1))
            return (a * E - L) ** 2 + Q + r * (cubic - (self.beta + L * L + Q))

        def polar(theta):
            s, z = theta.sincos()
            return self.beta * z * s + L * L * z / (s * s * s)

        r = second_order(position[0], r_rate, radial, n)
        theta = second_order(position[1], theta_rate, polar, n)
        s, _ = theta.sincos()
        T = self.t_r(r) - E * a * a * s * s
        return r, theta, (L / (s * s) + self.phi_r(r)).integral(position[2]), T


class Orbit(Geodesic):
    """r = p / (1 + e cos psi) and cos theta = sqrt(1 - x^2) cos chi; J is Lz / x.

    `near` is an orbit with almost the same elements, which saves the search for E and J.
    """

    def __init__(self, a, p, e, x, near=None):
        self.a, self.p, self.e = a, p, e = mpf(a), mpf(p), mpf(e)
        self.x = x = mpf(x) or mpf("1e-25")
        self.zm2 = 1 - x * x
        self.E, self.J = E, J = self._constants(near)
        self.beta = a * a * (1 - E * E)
        self.L, self.Q = x * J, self.zm2 * (self.beta + J * J)
        r1, r2 = p / (1 - e), p / (1 + e)
        total = 2 / (1 - E * E) - r1 - r2
        product = a * a * self.Q / ((1 - E * E) * r1 * r2)
        self.r3 = total / 2 + m.sqrt(total * total / 4 - product)
        self.r4 = product / self.r3
        assert J > 0 and 0 < E < 1 and self.r3 < r2, "not a stable bound orbit"

    def _potential(self, E, J):
        """The coefficients of R(r), lowest power first."""
        a, L = self.a, self.x * J
        beta = a * a * (1 - E * E)
        Q = self.zm2 * (beta + J * J)
        return [-a * a * Q, 2 * ((a * E - L) ** 2 + Q), -(beta + L * L + Q), mpf(2), E * E - 1]

    def _constants(self, near):
        """E and J, continued inward from far out, where the Newtonian guess is good."""
        e, p = self.e, self.p if near else max(self.p, mpf(200))

        def turning_points(E, J):
            c, r1, r2 = self._potential(E, J), p / (1 - e), p / (1 + e)
            # The divided difference of R keeps e = 0 regular.
            slopes = [sum(r1**j * r2 ** (k - 1 - j) for j in range(k)) for k in range(5)]
            return m.fdot(c, [r2**k for k in range(5)]) / p**3, m.fdot(c, slopes) / p**2

        # findroot may never stop if its guess has more digits than the working precision.
        guess = (+near.E, +near.J) if near else (m.sqrt(1 - (1 - e * e) / p), m.sqrt(p))
        while p > self.p:
            guess = tuple(m.findroot(turning_points, guess, maxsteps=200, tol=1e-6))
            p = max(self.p, p * mpf("0.8" if p > 15 else "0.97"))
        return tuple(m.findroot(turning_points, guess, maxsteps=200))

    def r(self, psi):
        return self.p / (1 + self.e * m.cos(psi))

    def dpsi(self, psi):
        """dpsi/dlambda."""
        p, u = self.p, 1 + self.e * m.cos(psi)
        return m.sqrt((1 - self.E**2) / (1 - self.e**2) * (p - self.r3 * u) * (p - self.r4 * u))

    def dchi(self, chi):
        """dchi/dlambda."""
        return m.sqrt(self.J**2 + self.beta * (1 - self.zm2 * m.cos(chi) ** 2))

    def _radial(self, psi):
        """lambda, and the radial parts of t and phi, from periapsis to psi."""
        return [integral(psi) for integral in self._radial_integrals]

    def _polar(self, chi):
        """lambda, and the polar parts of t and phi, from the northernmost point to chi."""
        lam, t, smooth = (integral(chi) for integral in self._polar_integrals)
        whole = 2 * m.pi * m.nint(chi / (2 * m.pi))
        flat = whole + m.atan2(m.sin(chi - whole), abs(self.x) * m.cos(chi - whole))
        return lam, t, m.sign(self.x) * flat + smooth

    @functools.cached_property
    def _radial_integrals(self):
        # The cuts crowd toward the turning points, where the domain's edges put sharp peaks.
        cuts = (0, ".003", ".03", ".25", ".5", ".75", ".95", 1)
        return [
            Integral(lambda s, rate=rate: rate(self.r(s)) / self.dpsi(s), cuts, "tanh-sinh")
            for rate in (lambda r: 1, self.t_r, self.phi_r)
        ]

    @functools.cached_property
    def _polar_integrals(self):
        # Lz / sin^2(theta) splits into the flat great-circle part and this smooth remainder.
        def phi(s):
            return -self.x * self.beta / (self.J + self.dchi(s))

        def t(s):
            return -self.E * self.a**2 * (1 - self.zm2 * m.cos(s) ** 2)

        return [
            Integral(lambda s, rate=rate: rate(s) / self.dchi(s), (0, ".5", 1), "gauss-legendre")
            for rate in (lambda s: 1, t, phi)
        ]

    def frequencies(self):
        """Upsilon_r, Upsilon_theta, Upsilon_phi and Gamma."""
        with mp.workdps(QUADRATURE_DIGITS):
            (lr, tr, fr), (lz, tz, fz) = self._radial(2 * m.pi), self._polar(2 * m.pi)
            return 2 * m.pi / lr, 2 * m.pi / lz, fr / lr + fz / lz, tr / lr + tz / lz

    def reach(self, psi, psi0=0, chi0=0, phi0=0):
        """lambda, t, chi and phi when the radial angle, which is not wrapped, has become psi."""
        psi, psi0, chi0, phi0 = map(mpf, (psi, psi0, chi0, phi0))
        with mp.workdps(QUADRATURE_DIGITS):
            lam, tr, fr = (u - v for u, v in zip(self._radial(psi), self._radial(psi0)))
            chi = self._polar_integrals[0].solve(chi0, lam)
            _, tz, fz = (u - v for u, v in zip(self._polar(chi), self._polar(chi0)))
            return lam, tr + tz, chi, phi0 + fr + fz

    def advance(self, lam, psi0=0, chi0=0, phi0=0):
        """t, psi, chi and phi after Mino time lam."""
        lam, psi0, chi0, phi0 = map(mpf, (lam, psi0, chi0, phi0))
        if not lam:
            return mpf(0), psi0, chi0, phi0
        with mp.workdps(QUADRATURE_DIGITS):
            psi = self._radial_integrals[0].solve(psi0, lam)
        _, t, chi, phi = self.reach(psi, psi0, chi0, phi0)
        return t, psi, chi, phi

    def series(self, psi, chi, phi, n):
        """r, theta, phi and dt/dlambda as series in Mino time with n coefficients."""
        psi, chi, phi = map(mpf, (psi, chi, phi))
        r, zm = self.r(psi), m.sqrt(self.zm2)
        theta = m.acos(zm * m.cos(chi))
        r_rate = r * r * self.e * m.sin(psi) / self.p * self.dpsi(psi)
        theta_rate = zm * m.sin(chi) * self.dchi(chi) / m.sin(theta)
        return self.follow((r, theta, phi), r_rate, theta_rate, n)


class State(Geodesic):
    """Any timelike geodesic, by its position and the derivatives of that by t."""

    def __init__(self, *numbers):
        self.a, r, theta, phi, dr, dtheta, dphi = a, *_ = [mpf(u) for u in numbers]
        s2, z2 = m.sin(theta) ** 2, m.cos(theta) ** 2
        sigma, wide = r * r + a * a * z2, r * r + a * a
        # The metric in Carter's tetrad: a clock, and a turning against it.
        clock, turning = (1 - a * s2 * dphi) * self.delta(r) / sigma, (wide * dphi - a) / sigma
        square = (clock**2 - dr * dr) / self.delta(r) - dtheta**2 - s2 * turning**2
        ut = 1 / m.sqrt(sigma * square)
        self.E = ut * (clock + a * s2 * turning)
        self.L = ut * s2 * (a * clock + wide * turning)
        self.beta = a * a * (1 - self.E**2)
        self.Q = (sigma * ut * dtheta) ** 2 + z2 * (self.beta + self.L**2 / s2)
        self.start = (r, theta, phi), sigma * ut * dr, sigma * ut * dtheta

    def series(self, _psi, _chi, _phi, n):
        return self.follow(*self.start, n)


def harmonic(a, r, theta, phi):
    """The harmonic position, from Boyer-Lindquist series."""
    s, z = theta.sincos()
    if a:
        root = m.sqrt(1 - a * a)
        drag = a / (2 * root) * ((r - 1 + root) / (r - 1 - root)).log() if root else a / (r - 1)
        phi = phi - (m.sign(a) * m.pi / 2 - ((r - 1) / a).atan() - drag)
    rho = ((r - 1) * (r - 1) + a * a).sqrt()
    sine, cosine = phi.sincos()
    return [rho * s * cosine, rho * s * sine, (r - 1) * z]


def _symmetric(vectors, key):
    """One component of the symmetric part of an outer product."""
    orders = set(itertools.permutations(key))
    total = 0
    for order in orders:
        term = 1
        for vector, i in zip(vectors, order):
            term = vector[i] * term
        total = term + total
    return total / len(orders)


def stf(*vectors):
    """The symmetric trace-free part of an outer product of rank 2 to 4, keyed by sorted index."""
    rank = len(vectors)
    keys = itertools.combinations_with_replacement(range(3), rank)
    symmetric = {key: _symmetric(vectors, key) for key in keys}

    def trace(rest):
        return sum(symmetric[tuple(sorted(rest + (i, i)))] for i in range(3))

    out = {}
    for key, value in symmetric.items():
        for i, j in itertools.combinations(range(rank), 2):
            if key[i] == key[j]:
                rest = tuple(k for n, k in enumerate(key) if n not in (i, j))
                value = value - trace(rest) / (2 * rank - 1)
        if rank == 4:
            pairings = ((1, 2, 3), (2, 1, 3), (3, 1, 2))
            pairs = sum(key[0] == key[b] and key[c] == key[d] for b, c, d in pairings)
            value = value + pairs * sum(trace((i, i)) for i in range(3)) / 35
        out[key] = value
    return out


def cross(u, v):
    return [u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3] for i in range(3)]


def moment(x, rate, q, current, rank, odd_sign):
    """The Newtonian mass or current moment of a secondary at x; rate is dt/dlambda."""
    big, small = 1 / (1 + q), q / (1 + q)
    power = rank + current - 1
    weight = small * (big**power - (-small) ** power) * (odd_sign if power % 2 == 0 else 1)
    last = cross(x, [u.d() / rate for u in x]) if current else x
    return {key: weight * v for key, v in stf(*[x] * (rank - 1), last).items()}


def rates(tensor, rate, n):
    """The n-th time derivative of a symmetric tensor, as a function of its indices."""
    for _ in range(n):
        tensor = {key: v.d() / rate for key, v in tensor.items()}
    return lambda *index: tensor[tuple(sorted(index))]


def contract(tensor, *vectors):
    return sum(
        math.prod((v[i] for v, i in zip(vectors, index)), start=tensor(*index))
        for index in itertools.product(range(3), repeat=len(vectors))
    )


def strain(x, rate, q, theta, phi, distance, mass_lmax, current_lmax):
    """Both polarisations of Thorne's multipole expansion, seen from (theta, phi)."""
    n = [m.sin(theta) * m.cos(phi), m.sin(theta) * m.sin(phi), m.cos(theta)]
    u = [m.cos(theta) * m.cos(phi), m.cos(theta) * m.sin(phi), -m.sin(theta)]
    v = [-m.sin(phi), m.cos(phi), 0]

    def radiating(current, lmax):
        ranks = range(2, int(lmax) + 1)
        return {rank: rates(moment(x, rate, q, current, rank, 1), rate, rank) for rank in ranks}

    mass, spin = radiating(0, mass_lmax), radiating(1, current_lmax)

    def h(i, j):
        total = 0
        for rank, M in mass.items():
            total = total + contract(M, i, j, *[n] * (rank - 2)) * 4 / m.factorial(rank)
        for rank, J in spin.items():
            rest = [n] * (rank - 2)
            pair = contract(J, cross(n, i), j, *rest) + contract(J, cross(n, j), i, *rest)
            total = total + pair * (4 * rank / m.factorial(rank + 1))
        return total / distance

    return {"plus": (h(u, u) - h(v, v)) / 2, "cross": h(u, v)}


def flux(x, rate, q):
    """The energy and axial angular momentum that M_ij, M_ijk and S_ij radiate."""
    energy = angular = 0
    for current, rank, energy_factor, angular_factor in (
        (0, 2, mpf(1) / 5, mpf(2) / 5),
        (0, 3, mpf(1) / 189, mpf(1) / 63),
        (1, 2, mpf(16) / 45, mpf(32) / 45),
    ):
        tensor = moment(x, rate, q, current, rank, 1)
        low, high = rates(tensor, rate, rank), rates(tensor, rate, rank + 1)
        for rest in itertools.product(range(3), repeat=rank - 1):
            power = sum(high(i, *rest) * high(i, *rest) for i in range(3))
            torque = low(0, *rest) * high(1, *rest) - low(1, *rest) * high(0, *rest)
            energy, angular = energy + power * energy_factor, angular + torque * angular_factor
    return {"E": energy, "Lz": angular}


def slopes(f, point):
    """The derivatives of a list of series by each of its arguments, from central differences."""
    step = mpf(10) ** (-mp.dps // 3)

    def moved(i, by):
        return f([u + by * (i == j) for j, u in enumerate(point)])

    pairs = (zip(moved(i, step), moved(i, -step)) for i in range(len(point)))
    return [[(up - down) / (2 * step) for up, down in pair] for pair in pairs]


def dot(u, v):
    return sum(p * q for p, q in zip(u, v))


def covariant_velocity(orbit, line):
    """The harmonic u_i, solved from u_r, u_theta and u_phi by Cramer's rule."""
    r, theta, _ = line
    given = [r.d() / (r * r - 2 * r + orbit.a**2), theta.d(), orbit.L]
    e = slopes(lambda moved: harmonic(orbit.a, *moved), line)
    dual = [cross(e[(i + 1) % 3], e[(i + 2) % 3]) for i in range(3)]
    return [dot([row[i] for row in dual], given) / dot(e[0], dual[0]) for i in range(3)]


def reaction(orbit, line, rate, q, odd_sign):
    """The radiation-reaction force of Sopuerta and Yunes (2011)."""
    x, z = harmonic(orbit.a, *line), line[1].sincos()[1]
    ut = rate / (line[0] * line[0] + orbit.a**2 * z * z)
    u = [ut] + [ut * w.d() / rate for w in x]
    moments = [moment(x, rate, q, *kind, odd_sign) for kind in ((0, 2), (0, 3), (1, 2))]
    M2, M3, S2 = ({n: rates(tensor, rate, n) for n in range(5, 9)} for tensor in moments)
    axes = [[int(i == j) for j in range(3)] for i in range(3)]

    def h_u(at, n=0):
        """h_(mu nu) u^nu at a place, or its derivative by t there for n = 1."""
        square, turned = dot(at, at), cross(at, [contract(S2[5 + n], e, at) for e in axes])
        V = contract(M3[7 + n], at, at, at) / 189 - contract(M2[5 + n], at, at) / 5
        V = V - square * contract(M2[7 + n], at, at) / 70
        pull = [contract(M2[6 + n], e, at) for e in axes]
        W = [
            (at[i] * dot(pull, at) - square * pull[i] * 2 / 5) / 21 - turned[i] * 4 / 45
            for i in range(3)
        ]
        return [2 * V * ut - 4 * dot(W, u[1:])] + [2 * V * v - 4 * w * ut for v, w in zip(u[1:], W)]

    gradient = [dot(h_u(x, 1), u)] + [g for (g,) in slopes(lambda at: [dot(h_u(at), u)], x)]
    F = [ut * w.d() / rate - g / 2 for w, g in zip(h_u(x), gradient)]
    lower = covariant_velocity(orbit, line)
    return {f"f{axis}": -(F[i + 1] + lower[i] * dot(u, F)) / ut for i, axis in enumerate("xyz")}


LOST = {"radiation_reaction": 11}  # the terms that a functional's own derivatives use up

# name: (1 for a current moment, rank)
MOMENTS = {
    "mass_quadrupole": (0, 2),
    "mass_octupole": (0, 3),
    "mass_hexadecapole": (0, 4),
    "current_quadrupole": (1, 2),
    "current_octupole": (1, 3),
}


def functional(
    name,
    orbit,
    psi,
    chi,
    azimuth,
    order,
    wrt="t",
    q=1e-5,
    odd_sign=-1,
    theta=0,
    phi=0,
    distance=1,
    mass_lmax=3,
    current_lmax=3,
):
    """{component: [f, f', ..., f^(order)]} at the given Darwin angles and azimuth."""
    r, polar, azimuth, T = orbit.series(psi, chi, azimuth, order + LOST.get(name, 6))
    q, z = mpf(q), polar.sincos()[1]
    x = harmonic(orbit.a, r, polar, azimuth)
    if name in MOMENTS:
        tensor = moment(x, T, q, *MOMENTS[name], odd_sign)
        parts = {"".join("xyz"[i] for i in key): v for key, v in tensor.items()}
    else:
        view = mpf(theta), mpf(phi), mpf(distance)
        parts = {
            "r_cos_theta": lambda: {"f": r * z},
            "boyer_lindquist": lambda: {"r": r, "theta": polar, "phi": azimuth},
            "harmonic_position": lambda: dict(zip("xyz", x)),
            "strain": lambda: strain(x, T, q, *view, mass_lmax, current_lmax),
            "flux": lambda: flux(x, T, q),
            "radiation_reaction": lambda: reaction(orbit, (r, polar, azimuth), T, q, odd_sign),
        }[name]()
    rate = {"t": T, "lambda": mpf(1), "tau": r * r + orbit.a**2 * z * z}[wrt]
    out = {}
    for label, f in parts.items():
        out[label] = []
        for _ in range(order + 1):
            out[label].append(f.c[0])
            f = f.d() / rate
    return out
