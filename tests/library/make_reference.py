"""Rewrites reference.txt from the arbitrary-precision oracle. It needs mpmath and a few minutes."""

import itertools
import pathlib
import sys

HERE = pathlib.Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "reference"))
import oracle  # noqa: E402

ORBITS = {
    "generic": (0.9, 6, 0.5, 0.866),
    "circular": (0.7, 7, 0, 0.4),
    "equatorial": (0.9, 5, 0.6, 1),
    "circular_equatorial": (0.5, 8, 0, 1),
    "polar": (0.9, 8, 0.4, 0),
    "nearly_polar": (0.9, 8, 0.4, -1e-7),
    "retrograde": (0.9, 12, 0.5, -0.7),
    "retrograde_equatorial": (0.9, 12, 0.3, -1),
    "no_spin": (0, 9, 0.5, 0.5),
    "negative_spin": (-0.8, 11, 0.3, 0.6),
    "nearly_extremal": (0.999999, 2.2, 0.3, 0.9),
    "nearly_circular": (0.9, 6, 1e-9, 0.866),
    "nearly_parabolic": (0.9, 9, 0.999, 0.5),
    "far": (0.9, 1e6, 0.5, 0.5),
    "near_separatrix": (0, 7.000001, 0.5, 0.5),
}
COMPONENTS = {
    "mass_quadrupole": "xy",
    "current_quadrupole": "xz",
    "mass_octupole": "xxy",
    "current_octupole": "xyz",
    "mass_hexadecapole": "xxxy",
    "harmonic_position": "y",
    "r_cos_theta": "f",
    "strain": "plus",
    "flux": "E",
}
CLOCKS = ("t", "lambda", "tau")
START = (0.4, 1.1, -0.3)


def line(*items):
    return " ".join(item if isinstance(item, str) else repr(float(item)) for item in items)


def orbit_line(name, orbit):
    frequencies = orbit.frequencies()
    mino_time = float(-9 / frequencies[0])
    position = orbit.advance(mino_time, *START)
    constants = (orbit.E, orbit.L, orbit.Q)
    return line("orbit", name, *ORBITS[name], *constants, *frequencies, mino_time, *position)


def derivative_lines(name, orbit, others):
    cases = [("mass_quadrupole", "xy", "t"), *itertools.islice(others, 2)]
    if name == "generic":
        parts = [*COMPONENTS.items(), ("boyer_lindquist", "theta"), ("boyer_lindquist", "phi")]
        cases = [(*part, clock) for part in parts for clock in CLOCKS]
    for functional, label, clock in cases:
        values = oracle.functional(functional, orbit, *START, 16, clock)[label]
        # In the equatorial plane, z is only the oracle's own rounding.
        if any(abs(value) > 1e-50 for value in values):
            yield line("derivatives", functional, label, clock, *values)


def main():
    others = itertools.cycle(
        (*part, CLOCKS[(i + turn) % 3])
        for turn in range(3)
        for i, part in enumerate(list(COMPONENTS.items())[1:])
    )
    lines = [
        "# Made by make_reference.py. Every orbit starts at the angles psi chi phi of `start`.",
        "# orbit NAME a p e x E Lz Q upsilon_r upsilon_theta upsilon_phi gamma",
        "#   and then a point: lambda t psi chi phi",
        "# derivatives FUNCTIONAL COMPONENT CLOCK d0 ... d16, at the start of the orbit above",
        line("start", *START),
    ]
    for name, elements in ORBITS.items():
        orbit = oracle.Orbit(*elements)
        lines += [orbit_line(name, orbit), *derivative_lines(name, orbit, others)]
    (HERE / "reference.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
