"""What the rest of the package knows of the ground between places. `streets/` works it out."""

from typing import Any, Protocol

from numpy.typing import NDArray

from .plan import Backdrop


class Paths(Protocol):
    """One path for each leg. `signals` and `calm_min` have shape (places, places)."""

    sites: NDArray[Any]  # (places, 2): the latitudes and longitudes that they were found for
    on_streets: bool
    signals: NDArray[Any]  # the signalled junctions on each
    calm_min: NDArray[Any]  # for a loaded bike with no wind and no traffic

    def profiles(self, origin: NDArray[Any], destination: NDArray[Any]) -> NDArray[Any]:
        """Shape (legs, columns): metres, in the columns of `physics/profiles.py`."""

    def track(self, origin: int, destination: int) -> NDArray[Any]:
        """Shape (points, 3): latitude, longitude and height along one leg."""

    def backdrop(self, points: NDArray[Any]) -> Backdrop | None:
        """The streets around these points, shape (points, 2), to draw a plan on."""
