"""The paper's three figures, and two that it does not have."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from residuals import METHODS, Array, E, LongWindow, Method, around_orbit

RESIDUAL = "fractional residual"
STYLES: dict[Method, str] = {"t-fit": "-", "analytic": "--"}


def panels(count: int, share_y: bool = False) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(2 + 3.4 * count, 3.8), layout="constrained")
    axes = list(figure.subplots(1, count, sharey=share_y, squeeze=False)[0])
    for axis in axes:
        axis.set_yscale("log")
        axis.grid(alpha=0.25)
    return figure, axes


def spectrum_and_reconstruction(window: LongWindow, harmonics: Sequence[int]) -> Figure:
    figure, (left, right) = panels(2)
    for method, style in STYLES.items():
        for colour, count in enumerate(harmonics):
            modes = window.spectrum(method, count)
            label = f"N = {count}" if method == "t-fit" else None
            right.plot(window.t, window.residual(modes, 0), f"C{colour}{style}", lw=1, label=label)
            rising = [i for i in np.argsort(modes.omega) if modes.omega[i] > 0]
            omega, power = modes.omega[rising], np.abs(modes.coefficient[rising]) ** 2
            if method == "t-fit":
                left.plot(omega, power, f"C{colour}", lw=0.8, zorder=100 - count)
            elif count == max(harmonics):
                left.plot(omega, power, "k.", ms=2, label=f"analytic, N = {count}", zorder=100)
    left.set(xlabel=r"$M\Omega_{kn}$", ylabel="$|f_{kn}|^2$", ylim=(1e-24, None))
    left.set_title(r"Power of $r\cos\theta$; lines are fits in $t$")
    left.legend(loc="upper right")
    right.set(xlabel="$t/M$", ylabel=RESIDUAL, title="Fit in $t$ (solid) and analytic (dashed)")
    figure.legend(*right.get_legend_handles_labels(), loc="outside right center")
    return figure


def derivatives(window: LongWindow, harmonics: int) -> Figure:
    figure, (axis,) = panels(1)
    for method, style in STYLES.items():
        modes = window.spectrum(method, harmonics)
        for colour, order in enumerate((2, 4, 6)):
            label = f"order {order}" if method == "t-fit" else None
            axis.plot(window.t, window.residual(modes, order), f"C{colour}{style}", label=label)
    title = f"Fit in $t$ (solid) and analytic (dashed), N = {harmonics}"
    axis.set(xlabel="$t/M$", ylabel=RESIDUAL, title=title)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def quadrupole(fits: dict[tuple[int, int], tuple[Array, Array]]) -> Figure:
    figure, axes = panels(len(fits), share_y=True)
    for axis, ((harmonics, points), (t, residual)) in zip(axes, fits.items()):
        for order in (0, 2, 4, 6):
            axis.plot(t, residual[:, order], ".-", label=f"order {order}")
        title = rf"Mino fit to $\ddot M_{{12}}$: N = {harmonics}, {points} points"
        axis.set(xlabel="$t/M$", title=title)
    axes[0].set(ylabel=RESIDUAL)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center")
    return figure


def harmonics_and_eccentricity(harmonics: Sequence[int], eccentricities: Sequence[float]) -> Figure:
    figure, axes = panels(len(METHODS), share_y=True)
    for axis, method in zip(axes, METHODS):
        fit = {} if method == "analytic" else {"window": 0.5, "points": 201}
        for colour, e in enumerate(eccentricities):
            given = [
                around_orbit("r_cos_theta", e, 6, method=method, harmonics=count, **fit)[:, 6]
                for count in harmonics
            ]
            automatic = around_orbit("r_cos_theta", e, 6, method=method)[:, 6]
            axis.plot(harmonics, np.median(given, axis=1), f"C{colour}.-", label=f"e = {e}")
            axis.plot(2 * max(harmonics), np.median(automatic), f"C{colour}*", ms=9)
        axis.set(xscale="log", xlabel="harmonics N", title=method)
        axis.set_xticks([*harmonics, 2 * max(harmonics)], [*map(str, harmonics), "auto"])
        axis.minorticks_off()
    axes[0].set(ylabel=r"median residual of $d^6(r\cos\theta)/dt^6$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right center")
    return figure


def median_and_worst(axis: Axes, x: Sequence[float], residuals: Array, colour: str) -> None:
    median = np.median(residuals, axis=0)
    axis.plot(x, median, ".-", color=colour)
    axis.fill_between(x, median, residuals.max(axis=0), color=colour, alpha=0.15, lw=0)


def automatic_accuracy(eccentricities: Sequence[float]) -> Figure:
    figure, (left, right) = panels(2, share_y=True)
    curves = [(method, 0) for method in METHODS] + [("mino-fit", 2)]
    for colour, (method, first) in enumerate(curves):
        residuals = partial(around_orbit, "mass_quadrupole", method=method, fit_from=first)
        by_e = np.transpose([residuals(e, 6)[:, 6] for e in eccentricities])
        median_and_worst(left, range(first + 1, 13), residuals(E, 12)[:, first + 1 :], f"C{colour}")
        median_and_worst(right, eccentricities, by_e, f"C{colour}")
        left.lines[-1].set_label(method + (f" from order {first}" if first else ""))
    left.plot(8, 1e-6, "k*", ms=10, label="the paper's fit from order 2")
    left.set(xlabel=f"order of the derivative, at e = {E}", ylabel="relative error")
    left.legend(fontsize="small")
    right.set(xlabel="eccentricity, at order 6")
    figure.suptitle("Estimated derivatives of the mass quadrupole: median, shaded up to the worst")
    return figure
