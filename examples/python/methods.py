"""The sixth derivative of r cos(theta) in five ways, each with its estimated error."""

import kof
import numpy as np

orbit = kof.Orbit(a=0.9, p=6, e=0.5, x=0.866)
t, order = 20.0, 6


def show(name: str, result: kof.Estimate) -> None:
    print(f"{name:9} {result.values[0, order]:+.16e} +- {result.errors[0, order]:.1e}")


# The built-in plugin has exact derivatives.
show("exact", kof.Plan("r_cos_theta", order=order).derive_with_errors(orbit, t))

# A Python function gives only values, which is all that the estimators need.
height = kof.Functional.from_function(lambda at: at.r * at.nz, depends=("r", "theta"))
for method in ("analytic", "t-fit", "mino-fit"):
    show(method, kof.Plan(height, order=order, method=method).derive_with_errors(orbit, t))

# So does a table of samples.
path = orbit.trajectory(np.linspace(-40, 80, 601))
samples = path.r * np.cos(path.theta)
show("samples", kof.fit(orbit, path.t, samples, t, order=order, depends=("r", "theta")))
