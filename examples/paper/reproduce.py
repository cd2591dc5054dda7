"""Redraws the figures and the table of Keeble and Cardenas-Avendano, "Estimating High-Order Time
Derivatives of Kerr Orbital Functionals", and adds the error against harmonics and eccentricity.

It needs matplotlib and the kof package. The pictures go to DIRECTORY, and the table is printed.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import figures
import numpy as np
from residuals import Array, LongWindow, Method, quadrupole_fit

# (e, x, N): the published powers of ten for f and its sixth derivative, analytic and then fitted.
# The paper gives the row for N = 40 in its caption, without naming x.
PUBLISHED = {
    (0.1, 0.97, 20): (-11, -4, -15, -5),
    (0.1, 0.26, 20): (-11, -5, -15, -6),
    (0.8, 0.97, 20): (-4, 1, -10, -3),
    (0.8, 0.26, 20): (-4, 1, -9, -3),
    (0.8, 0.97, 40): (-5, -1, -15, -6),
}
# (N, points): the published power of ten for the eighth derivative of M_12.
PUBLISHED_QUADRUPOLE = {(2, 101): -6, (5, 501): -7}


def typical(residual: Array, near_ends: bool = False) -> str:
    """The median over the central fifth of a window, or over the outer tenth at both ends."""
    from_centre = np.abs(np.linspace(-1, 1, len(residual)))
    median = np.median(residual[from_centre >= 0.8 if near_ends else from_centre <= 0.2])
    return f"{median:.0e}".replace("e-0", "e-").replace("e+0", "e")


def table_rows(quick: bool) -> Iterator[list[str]]:
    methods: tuple[Method, ...] = ("analytic", "t-fit")
    columns = [f"{method} {what}" for method in methods for what in ("f", "order 6")]
    yield ["e", "x", "N", *columns, "automatic mino-fit order 6"]
    yield ["---"] * 8
    for (e, x, harmonics), published in list(PUBLISHED.items())[: 1 if quick else None]:
        window = LongWindow(e, x)
        # As in the paper: at high e the sixth derivative is nearly zero in the middle.
        near_ends = e > 0.5
        ours = []
        for modes in (window.spectrum(method, harmonics) for method in methods):
            ours += [typical(window.residual(modes, 0))]
            ours += [typical(window.residual(modes, 6), near_ends)]
        cells = [f"{mine} (1e{theirs})" for mine, theirs in zip(ours, published)]
        yield [str(e), str(x), str(harmonics), *cells, typical(window.automatic(6), near_ends)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--quick", action="store_true", help="fewer curves, points and rows")
    given = parser.parse_args()
    quick: bool = given.quick
    given.directory.mkdir(parents=True, exist_ok=True)

    window = LongWindow()
    fits = {key: quadrupole_fit(*key, 3 if quick else 41) for key in PUBLISHED_QUADRUPOLE}
    harmonics = (2, 5) if quick else (2, 5, 10, 20)
    eccentricities = (0.1, 0.5) if quick else (0.1, 0.3, 0.5, 0.7, 0.8, 0.9)
    pictures = {
        "figure1": figures.spectrum_and_reconstruction(window, harmonics),
        "figure2": figures.derivatives(window, max(harmonics)),
        "figure3": figures.quadrupole(fits),
        "harmonics": figures.harmonics_and_eccentricity(
            harmonics if quick else (1, 2, 3, 5, 10, 20, 40), eccentricities
        ),
        "accuracy": figures.automatic_accuracy(eccentricities),
    }
    for name, figure in pictures.items():
        figure.savefig(given.directory / f"{name}.png", dpi=90)

    print("Fractional residuals, with the paper's in brackets.\n")
    for row in table_rows(quick):
        print("| " + " | ".join(row) + " |")
    print("\n| N | points | order 8 of M_12 |\n| --- | --- | --- |")
    for (count, points), power in PUBLISHED_QUADRUPOLE.items():
        print(f"| {count} | {points} | {typical(fits[count, points][1][:, 6])} (1e{power}) |")


if __name__ == "__main__":
    main()
