"""What a map costs in seconds and memory, and what planning on it is worth. Needs psutil."""

import argparse
import sys
import tempfile
from pathlib import Path

import common
import footprint
import osmium

import windroute as wr

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
import real_maps

_TILE_DEGREES, _TILE_IDS = 0.3, 10**11


def ten_times(source: Path, target: Path) -> None:
    """The map, and nine copies of its nodes and ways further north."""
    with osmium.SimpleWriter(str(target)) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY):
            for copy in range(10):
                shift = copy * _TILE_IDS
                for thing in osmium.FileProcessor(source, kind):
                    if thing.is_node():
                        site = (thing.lon, thing.lat + copy * _TILE_DEGREES)
                        writer.add_node(thing.replace(id=thing.id + shift, location=site))
                    else:
                        nodes = [node.ref + shift for node in thing.nodes]
                        writer.add_way(thing.replace(id=thing.id + shift, nodes=nodes))
        for relation in osmium.FileProcessor(source, osmium.osm.RELATION):
            writer.add_relation(relation)


def costs(args: argparse.Namespace, folder: Path) -> None:
    reading = real_maps.reading_of(args.data.resolve(), "portland")
    for stops in (100, 1000):
        real_maps.day_on(args.data, "portland", stops).to_csv(folder / f"{stops}.csv", index=False)
    ten_times(reading.streets, folder / "large.osm.pbf")
    terrain = ["--terrain", reading.terrain[0]]
    streets, plan = ["--streets", reading.streets, *terrain], ["--wind-speed", 6, "--time-limit", 1]
    commands = {
        "100 stops, no map": ["solve", "100.csv", *plan],
        "100 stops on the map": ["solve", "100.csv", *plan, *streets],
        "the same, cached": ["solve", "100.csv", *plan, *streets],
        "100 stops on ten times the map": [
            "solve",
            "100.csv",
            *plan,
            "--streets",
            "large.osm.pbf",
            *terrain,
        ],
        "1,000 stops, no map": ["solve", "1000.csv", *plan],
        "1,000 stops on the map": ["solve", "1000.csv", *plan, *streets],
    }
    footprint.measure("", commands["100 stops, no map"], folder)
    cache = {"WINDROUTE_CACHE": str(folder / "cache")}
    rows = [footprint.measure(label, words, folder, **cache) for label, words in commands.items()]
    common.print_table(("Portland, a limit of 1 s", "Exit", "Seconds", "MB"), rows)


def worth(args: argparse.Namespace) -> None:
    rows, wind = [], wr.Wind(6, "SW")
    for city in ("portland", "bayreuth"):
        day = real_maps.day_on(args.data, city, 80)
        real = wr.Problem(wr.read_instance(day, real_maps.reading_of(args.data, city)), wind)
        day["elevation"] = [
            place.elevation_m for place in (real.instance.depot, *real.instance.stops)
        ]
        for name, problem in (
            ("straight lines", wr.Problem(wr.read_instance(day), wind)),
            ("streets", real),
        ):
            plan = wr.solve(problem, time_limit_s=args.seconds, threads=2)
            ridden = wr.simulate(real, plan, seed=99).simulation
            shares = (
                f"{share:.1%}" for share in (plan.simulation.on_time_share, ridden.on_time_share)
            )
            minutes = (
                f"{value:.0f}"
                for value in (plan.simulation.travel_min, ridden.travel_min, ridden.cost)
            )
            rows.append((city, name, *shares, *minutes))
    header = ("City", "Planned on", "Promised", "On time", "Planned riding", "Ridden", "Cost")
    common.print_table(header, rows)


def main() -> None:
    options = common.parser(__doc__, seconds=5)
    options.add_argument("suite", choices=("cost", "worth"))
    args = options.parse_args()
    if args.suite == "worth":
        worth(args)
        return
    with tempfile.TemporaryDirectory() as folder:
        costs(args, Path(folder))


if __name__ == "__main__":
    main()
