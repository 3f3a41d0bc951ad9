"""One finished run of a study. The fields are those of its file, name for name."""

from dataclasses import dataclass
from typing import Any

from .errors import InputError

STUDY_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class StudyRun:
    """The last four fields have one value for each simulated day."""

    format: int = STUDY_FORMAT
    instance: str
    algorithm: str
    run: int
    seed: int
    settings: dict[str, Any]
    wind: str
    versions: dict[str, str]
    seconds: float
    planning_cost: float
    routes: list[tuple[float, list[str]]]
    weight: list[float]
    objective: list[float]
    working_time_min: list[float]
    on_time_share: list[float]

    def __post_init__(self) -> None:
        days = (self.objective, self.working_time_min, self.on_time_share)
        if not self.weight or any(len(values) != len(self.weight) for values in days):
            raise InputError("a run needs each figure for each simulated day")
