"""The bike, and with it every constant of the force balance."""

from dataclasses import dataclass

from .errors import check_choice, check_number, check_whole

DRAGS = ("physical", "thesis-code")
LOAD_TOLERANCE_KG = 1e-7
LEVEL_TOLERANCE = 1e-9  # a sum of weights that should be on a boundary may fall just short

_RANGES = {
    "capacity_kg": (0.001, 1e6),
    "empty_kg": (1, 1e4),
    "motor_w": (0, 1e5),
    "rider_w": (0, 1e4),
    "top_speed_kmh": (1, 200),
    "drag_coefficient": (0, 10),
    "frontal_area_m2": (0, 20),
    "rolling_coefficient": (0, 1),
    "drive_loss": (0, 0.9),
    "air_density_kg_m3": (0, 10),
    "gravity_ms2": (0, 100),
    "width_m": (0.1, 5),
}


@dataclass(frozen=True, kw_only=True)
class Bike:
    """An electric cargo bike with its rider. The defaults are the thesis's Table 1."""

    capacity_kg: float = 150.0
    empty_kg: float = 140.0
    load_levels: int = 10
    motor_w: float = 250.0
    rider_w: float = 100.0
    top_speed_kmh: float = 25.0
    drag_coefficient: float = 1.18
    frontal_area_m2: float = 0.83
    rolling_coefficient: float = 0.01
    drive_loss: float = 0.05
    air_density_kg_m3: float = 1.18
    gravity_ms2: float = 9.81
    drag: str = "physical"
    battery_wh: float | None = None
    width_m: float = 0.9

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            check_number(name, getattr(self, name), low, high)
        check_number("motor_w plus rider_w", self.motor_w + self.rider_w, 1, 2e5)
        check_whole("load_levels", self.load_levels, 1, 100)
        check_choice("drag", self.drag, DRAGS)
        if self.battery_wh is not None:
            check_number("battery_wh", self.battery_wh, 1, 1e6)
