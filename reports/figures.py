"""The thesis's figures, drawn from this package's own model, as PNG files."""

import io
import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..physics.legs import level_mass_kg
from ..physics.speed import speed_ms
from ..problem.bike import Bike
from ..problem.instance import Floats
from ..problem.settings import KERNELS
from ..problem.wind import Wind
from ..stochastic.kernels import EPANECHNIKOV, NO_KERNEL, bandwidth_min, cdf_values
from ..stochastic.sampling import random_winds, stratified_winds
from .palette import route_colour

if TYPE_CHECKING:
    import pandas as pd

_LEG_KM = 5


def _panels(count: int, across: int = 2) -> tuple[Figure, list[Axes]]:
    across = min(count, across)
    down = math.ceil(count / across)
    figure = Figure((5 * across, 3.8 * down), layout="constrained")
    return figure, [figure.add_subplot(down, across, k + 1) for k in range(count)]


def _png(figure: Figure) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format="png", dpi=130)
    return out.getvalue()


def service_level_figure(runs: "pd.DataFrame") -> bytes:
    """Figures 5 to 8: each run's service level against its working time."""
    figure, panels = _panels(runs["instance"].nunique(), 3)
    labels = list(dict.fromkeys(runs["algorithm"]))
    for ax, (instance, own) in zip(panels, runs.groupby("instance", sort=False), strict=True):
        for k, label in enumerate(labels):
            points = own.loc[own["algorithm"] == label, ["working_time_min", "on_time_share"]]
            ax.scatter(
                *points.to_numpy().T, color=route_colour(k), marker="os^vDPX"[k % 7], label=label
            )
        ax.set(xlabel="Working time, min", ylabel="Service level")
        ax.ticklabel_format(useOffset=False)
        ax.set_title(str(instance), parse_math=False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return _png(figure)


def model_figures() -> dict[str, bytes]:
    return {
        "wind_and_speed.png": _wind_and_speed(),
        "kernels.png": _kernels(),
        "travel_times.png": _travel_times(),
    }


def _wind_and_speed() -> bytes:
    """Figure 1."""
    figure, (left, right) = _panels(2)
    winds = stratified_winds(Wind(6.75), 200_000, np.random.default_rng(0))
    directions, ranges = (winds.from_deg + 180) % 360 - 180, [(-35, 35), (2, 13)]
    image = left.hist2d(directions, winds.speed_ms, bins=50, range=ranges, density=True)[3]
    figure.colorbar(image, label="Density")
    left.set(xlabel="Direction, degrees", ylabel="Wind, m/s", title="Gamma × Normal wind")
    wind = np.linspace(0, 15, 151)
    for k, angle in enumerate((0, 45, 90, 110, 180)):
        right.plot(
            wind, speed_ms(Bike(), 215, 0, wind, angle), color=route_colour(k), label=f"{angle}°"
        )
    right.set(xlabel="Wind, m/s", ylabel="Speed, m/s", title="215 kg on the flat")
    right.legend(title="0° is a headwind")
    return _png(figure)


def _kernels() -> bytes:
    """Figure 2."""
    figure, (left, right) = _panels(2)
    u = np.linspace(-3, 3, 1201)
    for kind, name in enumerate(KERNELS[:NO_KERNEL]):
        left.plot(u, np.gradient(cdf_values(kind, u), u), color=route_colour(kind), label=name)
        right.plot(u, cdf_values(kind, u), color=route_colour(kind))
    left.set(xlabel="u", title="Kernels")
    right.set(xlabel="u", title="Their integrals")
    left.legend()
    return _png(figure)


def _leg_minutes(level: int, slope: float, angle: float, count: int) -> Floats:
    bike, winds = Bike(), random_winds(Wind(6.75, angle), count, np.random.default_rng(41))
    mass_kg = level_mass_kg(bike, np.array(level - 1))
    return _LEG_KM * 1000 / 60 / speed_ms(bike, mass_kg, slope, winds.speed_ms, winds.from_deg)


def _travel_times() -> bytes:
    """Figure 4."""
    figure, panels = _panels(2)
    for ax, leg in zip(panels, ((5, 0.0, 35), (10, 0.03, 160)), strict=True):
        truth = _leg_minutes(*leg, 50_000)
        minutes = np.linspace(truth.min() - 2, np.quantile(truth, 0.999) + 2, 400)
        ax.hist(truth, minutes[::5].tolist(), density=True, color="0.85", label="50,000 winds")
        for k, count in enumerate((5, 20, 80)):
            u = (minutes[:, None] - _leg_minutes(*leg, count)) / bandwidth_min("amise", count)
            density = np.gradient(cdf_values(EPANECHNIKOV, u).mean(axis=1), minutes)
            ax.plot(minutes, density, color=route_colour(k), label=f"KDE of {count}")
        ax.set(xlabel=f"Minutes for {_LEG_KM} km", ylabel="Density")
        ax.set_title("Level {}, slope {:g}, wind at {}°".format(*leg))
        ax.legend()
    return _png(figure)
