"""One Teukolsky mode in arbitrary precision, as a plain double sum over the orbit.

The equations are those of docs/teukolsky.md. Unlike the library, this does not separate or fold
the source, carries the outgoing solution itself inward, and takes numerical derivatives of S.

usage: mode_oracle.py a,p,e,x l,m,k,n RADIAL_POINTS,POLAR_POINTS
"""

import itertools
import sys

import kof
import mpmath as m
import oracle
import study_tools as tools
from mpmath import mp, mpf

DIGITS = 30


def spherical(degree, order, theta):
    """Goldberg's sum for the spin -2."""
    f, s, c = m.factorial, m.sin(theta / 2), m.cos(theta / 2)
    norm = f(degree + order) * f(degree - order) / (f(degree - 2) * f(degree + 2))
    total = m.fsum(
        (-1) ** (degree - r)
        * m.binomial(degree + 2, r)
        * m.binomial(degree - 2, r - 2 - order)
        * c ** (2 * r - 2 - order)
        * s ** (2 * degree - 2 * r + 2 + order)
        for r in range(max(order + 2, 0), min(degree + 2, degree + order) + 1)
    )
    return (-1) ** order * m.sqrt(norm * (2 * degree + 1) / (4 * m.pi)) * total


def spheroidal(degree, order, c, size=14):
    """The eigenvalue lambda, and the harmonic as a function of theta."""
    degrees = range(max(2, abs(order)), max(2, abs(order)) + size)
    nodes = m.calculus.quadrature.GaussLegendre(mp).calc_nodes(4, mp.prec)
    values = [[spherical(d, order, m.acos(z)) for z, _ in nodes] for d in degrees]
    weights = [2 * m.pi * w * (c * c * z * z + 4 * c * z) for z, w in nodes]
    matrix = m.diag([(d + 2) * (d - 1) for d in degrees])
    for i, k in itertools.product(range(size), repeat=2):
        matrix[i, k] -= m.fsum(w * u * v for w, u, v in zip(weights, values[i], values[k]))
    eigenvalues, vectors = m.eigsy(matrix)
    own = degrees.index(degree)
    mixing = vectors[:, own] * m.sign(vectors[own, own])

    def harmonic(theta):
        return m.fsum(b * spherical(d, order, theta) for b, d in zip(mixing, degrees))

    return eigenvalues[own] + c * c - 2 * order * c, harmonic


def power_series(coefficients, centre, known, way, x):
    """The value and slope at centre + x, from the known terms {power: coefficient}.

    The equation is the sum over d of coefficients[d](r) times the d-th derivative. Each is a
    polynomial, highest power first. The powers rise or fall as `way` is 1 or -1.
    """
    shifted = [m.taylor(lambda r, p=p: m.polyval(p, r), centre, 2) for p in coefficients]

    def weight(power, at):
        places = [(d, at - power + d) for d in range(3)]
        return m.fsum(shifted[d][i] * m.ff(power, d) for d, i in places if 0 <= i <= 2)

    terms, lag = dict(known), len(known) if way > 0 else -1
    for power in itertools.count(min(known) + lag, way):
        at = power - lag
        rest = m.fsum(weight(n, at) * terms.get(n, 0) for n in range(at - 2, at + 3))
        terms[power] = -rest / weight(power, at)
        sizes = [abs(terms[n] * x**n) for n in (power, power - way, min(known))]
        if sizes[0] + sizes[1] <= mpf(10) ** -DIGITS * sizes[2]:
            break
    value = m.fsum(c * x**n for n, c in terms.items())
    return value, m.fsum(n * c * x ** (n - 1) for n, c in terms.items())


def carried(coefficients, horizon, r, solution, goal):
    while r != goal:
        step = max(min(goal - r, (r - horizon) / 3), (horizon - r) / 3)
        solution = power_series(coefficients, r, dict(enumerate(solution)), 1, step)
        r = goal if step == goal - r else r + step
    return solution


class Radial:
    """y, y' and y'' of the solutions "in" and "up" at rising radii, and Phi there."""

    def __init__(self, a, order, omega, eigenvalue, radii):
        i, k = m.j, m.sqrt(1 - a * a)
        outer, inner, K0 = 1 + k, 1 - k, a * a * omega - a * order
        delta = [1, -2, a * a]
        of_y = [[-6 * i * omega, -eigenvalue], [2 * i * omega, -2, 2 + 2 * i * K0], delta]
        of_v = [[-10 * i * omega, 4 - eigenvalue], [-2 * i * omega, 6, -6 - 2 * i * K0], delta]

        def turned(r, horizon):
            return (2 * horizon * omega - a * order) / (2 * k) * m.log((r - horizon) / 2)

        def with_curvature(r, y, slope):
            zeroth, first, second = (m.polyval(p, r) for p in of_y)
            return y, slope, -(zeroth * y + first * slope) / second

        self.phase = {r: omega * r + turned(r, outer) - turned(r, inner) for r in radii}
        self.ingoing, self.outgoing = {}, {}
        first = m.expj(a * order * (mpf(1) / 2 + m.log(k) / outer))
        at, v = outer + k / 2, power_series(of_v, outer, {0: first}, 1, k / 2)
        for r in radii:
            at, v = r, carried(of_v, outer, at, v, r)
            D = m.polyval(delta, r)
            factor = D * D * m.expj(-2 * self.phase[r])
            rate = (4 * (r - 1) - 2 * i * (omega * r * r + K0)) / D
            self.ingoing[r] = with_curvature(r, factor * v[0], factor * (v[1] + rate * v[0]))
        at = 60 / abs(omega)
        y = power_series(of_y, 0, {3: 1}, -1, at)
        for r in reversed(radii):
            at, y = r, carried(of_y, outer, at, y, r)
            self.outgoing[r] = with_curvature(r, *y)

    def wronskian(self, a, r):
        (u, du, _), (v, dv, _) = self.ingoing[r], self.outgoing[r]
        return m.expj(2 * self.phase[r]) * (u * dv - v * du) / (r * r - 2 * r + a * a)


def source(a, r, theta, u, w, radial, angular):
    (y, dy, ddy), (S, S1, S2) = radial, angular
    zeta, lean = r - m.j * a * m.cos(theta), m.j * a * m.sin(theta)
    zb = m.conj(zeta)
    mixed = (zeta * dy - 2 * r * y / zb) * S1 + lean * (zeta / zb - 1) * dy * S
    total = u * u * y * (zeta * S2 - 2 * lean * S1) - 2 * u * w * mixed
    return (total + w * w * S * (zeta * ddy - 2 * dy)) / zb


def raised(f, spin, order, c):
    return lambda t: m.diff(f, t) + (c * m.sin(t) - order / m.sin(t) + spin * m.cot(t)) * f(t)


def nodes_of(integrals, rate, count, omega, order, harmonic):
    """Each node's angle, and its weight times the periodic part of exp(i (omega t - m phi))."""
    period, t_gain, phi_gain = integrals(2 * m.pi)
    for i in range(count // 2):
        angle = 2 * m.pi * (i + mpf(1) / 2) / count
        lam, t, phi = integrals(angle)
        share = lam / period
        phase = omega * (t - share * t_gain) - order * (phi - share * phi_gain)
        for way in 1, -1:
            turn = m.expj(way * (phase + 2 * m.pi * harmonic * share))
            yield way * angle, turn * 2 * m.pi / (count * period * rate(angle))


def mode(elements, indices, counts):
    """omega, lambda, Z and ZH, from so many equal steps in psi and in chi."""
    orbit, (degree, order, k, n) = oracle.Orbit(*elements), indices
    a, E, L, tilt = orbit.a, orbit.E, orbit.L, m.sqrt(orbit.zm2)
    of_r, of_theta, of_phi, gamma = orbit.frequencies()
    with mp.workdps(DIGITS):
        omega = (order * of_phi + k * of_theta + n * of_r) / gamma
        along_r = list(nodes_of(orbit._radial, orbit.dpsi, counts[0], omega, order, n))
        along_theta = list(nodes_of(orbit._polar, orbit.dchi, counts[1], omega, order, k))
        eigenvalue, S = spheroidal(degree, order, a * omega)
        S1 = raised(S, 2, order, a * omega)
        S2 = raised(S1, 1, order, a * omega)
        radii = sorted({orbit.r(psi) for psi, _ in along_r})
        radial, sums = Radial(a, order, omega, eigenvalue, radii), [0, 0]
        for chi, polar_weight in along_theta:
            theta = m.acos(tilt * m.cos(chi))
            s, angular = m.sin(theta), (S(theta), S1(theta), S2(theta))
            w = tilt * m.sin(chi) * orbit.dchi(chi) / s + m.j * (a * E * s - L / s)
            for psi, weight in along_r:
                r = orbit.r(psi)
                r_dot = r * r * orbit.e * m.sin(psi) * orbit.dpsi(psi) / orbit.p
                u = (E * (r * r + a * a) - a * L + r_dot) / orbit.delta(r)
                factor = weight * polar_weight * m.expj(radial.phase[r])
                for side, y in enumerate((radial.ingoing[r], radial.outgoing[r])):
                    sums[side] += factor * source(a, r, theta, u, w, y, angular)
        norm = m.pi / (gamma * radial.wronskian(a, radii[0]))
        return omega, eigenvalue, norm * sums[0], norm * sums[1]


def compare(elements, indices, counts):
    found, wanted = kof.modes(kof.Orbit(*elements), indices), mode(elements, indices, counts)
    rows = [
        [name, complex(value), tools.short(float(abs(complex(getattr(found, name)) / value - 1)))]
        for name, value in zip(("omega", "eigenvalue", "Z", "ZH"), wanted)
    ]
    tools.print_table(["column", "double sum", "relative difference"], rows)


if __name__ == "__main__":
    given = zip((float, int, int), sys.argv[1:])
    compare(*([kind(word) for word in text.split(",")] for kind, text in given))
