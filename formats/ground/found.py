"""What is known of the ground once a sheet has been read."""

from typing import NamedTuple

from ...problem.instance import Floats, Stop
from ...problem.paths import Paths


class Ground(NamedTuple):
    """`places` have their heights, and `metres` has shape (places, places)."""

    places: list[Stop]
    metres: Floats
    paths: Paths | None
    assumptions: list[str]
    warnings: list[str]
