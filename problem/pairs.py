"""A pickup and a delivery that share a `pair` are one job."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Half(NamedTuple):
    """What the rules of a pair ask about a stop."""

    id: str
    pickup: bool
    pair: str
    demand_kg: float
    volume_l: float
    opens_min: float
    closes_min: float


class PairFault(NamedTuple):
    stop: int  # an index into the stops
    field: str  # as a sheet names it
    cause: str


def halves(stops: Sequence[Half]) -> dict[str, list[int]]:
    """The indices of each pair's stops, pickups first."""
    pairs: dict[str, list[int]] = {}
    for index, stop in sorted(enumerate(stops), key=lambda entry: not entry[1].pickup):
        if stop.pair:
            pairs.setdefault(stop.pair, []).append(index)
    return pairs


def pair_faults(stops: Sequence[Half]) -> Iterator[PairFault]:
    for name, members in halves(stops).items():
        pickups = sum(stops[index].pickup for index in members)
        if (pickups, len(members)) != (1, 2):
            has = f"pickups: {pickups}, deliveries: {len(members) - pickups}"
            cause = f"the pair {name} needs one pickup and one delivery, and has {has}"
            yield PairFault(members[-1], "pair", cause)
            continue
        pickup, delivery = (stops[index] for index in members)
        for field, cause in _differences(pickup, delivery):
            yield PairFault(members[1], field, f"the pair {name} {cause}")


def _differences(pickup: Half, delivery: Half) -> Iterator[tuple[str, str]]:
    if pickup.demand_kg != delivery.demand_kg:
        yield "weight", f"has two weights, {pickup.demand_kg:g} and {delivery.demand_kg:g} kg"
    if pickup.volume_l != delivery.volume_l:
        yield "volume", f"has two volumes, {pickup.volume_l:g} and {delivery.volume_l:g} litres"
    if delivery.closes_min < pickup.opens_min:
        yield "to", f"has a delivery that closes before its pickup {pickup.id} opens"
