"""Made-up days that the generator's own proportions do not give."""

from dataclasses import replace

import numpy as np

import windroute as wr

_DAY_H = 9


def parcels(stops: int, seed: int, hilly: bool = True) -> wr.Instance:
    """Parcels of 1 to 4 kg with windows of 1 to 8 hours, which make routes of some 55 stops."""
    city, rng = wr.generate_city(stops, seed, hilly=hilly), np.random.default_rng(seed)
    made = []
    for stop in city.stops:
        hours = rng.choice([1, 2, 4, 8])
        opens = 60.0 * rng.integers(_DAY_H - hours + 1)
        kg, service = round(rng.uniform(1, 4), 1), float(rng.integers(1, 4))
        window = {"opens_min": opens, "closes_min": opens + 60.0 * hours}
        made.append(replace(stop, demand_kg=kg, service_min=service, **window))
    return replace(city, stops=tuple(made), name=f"parcels_{stops}_seed_{seed}")
