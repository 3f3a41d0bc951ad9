"""What an earlier plan, and the hours that have passed, mean for a new one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .columns import PLACE_MASK

DEFAULT_CHANGE_COST_MIN = 2.0


class Lived(NamedTuple):
    """A stop or a reload that is over. After it the rider went on at `left_min`."""

    visit: int
    arrived_min: float
    waiting_min: float
    finished_min: float
    left_min: float


@dataclass(frozen=True, kw_only=True)
class EarlierDay:
    """A rider's day, or a bike's route, in the earlier plan. Stops are indices of places.

    A new plan begins it with `past`, and then with the stops in `settled`. Those are on the *trip
    under way*, which left with `loaded` kilograms and litres, and takes nothing more from the
    depot. If it `is_closed` it takes no stop at all.
    """

    name: str
    stops: tuple[int, ...]
    visits: tuple[int, ...]  # where the search starts
    past: tuple[Lived, ...] = ()
    settled: tuple[int, ...] = ()
    departure_min: float = 0.0
    sets_out_min: float = 0.0  # later than that, for a rider who is behind on the first leg
    loaded: tuple[float, float] = (0.0, 0.0)
    ahead: tuple[int, ...] = ()  # the stops of the trip under way that are not done
    on_board: tuple[int, ...] = ()  # deliveries that this rider makes on that trip, or nobody does
    brings_back: tuple[int, ...] = ()  # deliveries that go to the depot, for others
    is_closed: bool = False
    has_rested: bool = False
    break_taken: tuple[int, float] | None = None  # the visit in `past` that it follows, and when
    break_from_min: float = 0.0  # for a break that is still to come

    @property
    def fixed(self) -> tuple[int, ...]:
        return (*(lived.visit for lived in self.past), *self.settled)

    @property
    def fixed_stops(self) -> tuple[int, ...]:
        return tuple(visit for visit in self.fixed if visit <= PLACE_MASK)


@dataclass(frozen=True, kw_only=True)
class Restart:
    """`back_min` is when goods that are brought back can leave the depot again."""

    days: tuple[EarlierDay, ...]
    change_cost_min: float
    now_min: float = 0.0
    back_min: Mapping[int, float] = field(default_factory=dict)
