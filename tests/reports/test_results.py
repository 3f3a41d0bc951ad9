import csv
import errno
import os
import re
import runpy
from pathlib import Path

import geojson
import gpxpy
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support import ROOT, SHEETS, ids, written_plan

import windroute as wr

CODE = SHEETS / "awkward/names_that_look_like_code.csv"
NAMES = {"<b>Bold</b> & Co </script>", "=1+1", "[red]Paint[/] $x$ {{ 7*7 }}"}
SOLVE = ("solve", CODE, "--wind-speed", 6, "--iterations", 500)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_names_stay_text_in_the_terminal_gpx_geojson_and_csv(cli):
    text = cli(*SOLVE)[1]
    assert all(name in text for name in NAMES)
    tracks = [
        gpxpy.parse(path.read_text(encoding="utf-8")) for path in Path("results").glob("*.gpx")
    ]
    assert {point.name for gpx in tracks for point in gpx.routes[0].points} >= NAMES
    features = geojson.loads(Path("results/routes.geojson").read_text(encoding="utf-8"))["features"]
    assert {feature["properties"].get("name") for feature in features} >= NAMES
    raw = Path("results/stops.csv").read_bytes()
    cells = [cell for row in csv.reader(raw.decode("utf-8-sig").splitlines()) for cell in row]
    assert raw.startswith(b"\xef\xbb\xbf")
    assert {"'=1+1", "Müller & Söhne"} <= set(cells)
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_escape_codes_reach_neither_the_terminal_nor_the_gpx(cli):
    Path("day.csv").write_text("id,name,lat,lon\ndepot,,52,5\n@a,\x1b[2Jgone,52.01,5\n")
    assert "\x1b" not in cli("solve", "day.csv")[1]
    assert gpxpy.parse(Path("results/route-1.gpx").read_text()).waypoints[0].name == "1. ?[2Jgone"
    assert cli("simulate", "day.csv", "results/stops.csv")[0] == 0


def test_gpx_and_geojson_hold_the_plan_with_coordinates_in_their_order(cli):
    cli(*SOLVE)
    plan, collection = (
        wr.load_plan("results/plan.json"),
        geojson.loads(Path("results/routes.geojson").read_bytes()),
    )
    lines = [
        f["geometry"]["coordinates"]
        for f in collection["features"]
        if f["properties"]["kind"] == "route"
    ]
    assert collection.is_valid
    for number, (route, line) in enumerate(zip(plan.routes, lines, strict=True), 1):
        places = [plan.depot, *route.stops, plan.depot]
        gpx = gpxpy.parse(Path(f"results/route-{number}.gpx").read_text(encoding="utf-8"))
        assert line == [[place.lon, place.lat] for place in places]
        assert [(p.latitude, p.longitude) for p in gpx.tracks[0].segments[0].points] == [
            (p.lat, p.lon) for p in places
        ]


def test_report_makes_the_same_files_from_the_plan_alone(cli):
    cli(*SOLVE)
    assert cli("report", "results/plan.json", "--out", "again")[0] == 0
    assert contents("again") == contents("results")


def test_a_stored_plan_of_format_1_still_opens(cli):
    plan = wr.load_plan(ROOT / "tests" / "stored" / "plan_format_1.json")
    assert (ids(plan), plan.routes[0].stops[0].name) == ([["A01"]], "Café Ähtäri")
    assert cli("report", ROOT / "tests" / "stored" / "plan_format_1.json", "--out", "again")[0] == 0


def test_files_of_routes_that_are_gone_are_removed_and_others_kept(cli):
    cli(*SOLVE)
    Path("results/mine.gpx").write_text("mine")
    cli("solve", SHEETS / "awkward/one_stop.csv")
    assert sorted(path.name for path in Path("results").glob("*.gpx")) == [
        "mine.gpx",
        "route-1.gpx",
    ]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_full_disk_leaves_earlier_results_whole(cli, monkeypatch, step):
    cli(*SOLVE)
    before, real, calls = contents("results"), getattr(os, step), []

    def fails_at_the_third(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(*arguments)

    monkeypatch.setattr(os, step, fails_at_the_third)
    status, text = cli("solve", SHEETS / "awkward/one_stop.csv")
    assert (status, "No space left on device" in text) == (2, True)
    assert contents("results") == before


def test_an_unwritable_folder_is_found_before_the_search(cli, monkeypatch):
    monkeypatch.setattr("windroute.planning.solve.find_routes", lambda *_: pytest.fail("searched"))
    Path("file").write_text("x")
    status, text = cli(*SOLVE, "--out", "file/results")
    assert (status, "cannot write to file/results" in text) == (2, True)


def test_results_never_overwrite_the_input(cli):
    Path("winds.csv").write_text("Our winds\nspeed_ms,from_deg\n3,NW\n")
    before = Path("winds.csv").read_bytes()
    assert cli("solve", CODE, "--winds", "winds.csv", "--iterations", 9, "--out", ".")[0] == 0
    assert Path("winds.csv").read_bytes() == before
    Path("stops.csv").write_bytes(CODE.read_bytes())
    status, text = cli("solve", "stops.csv", "--out", ".")
    assert (status, "would overwrite stops.csv" in text) == (2, True)


def test_a_small_battery_is_warned_of(cli):
    assert "may run flat" not in cli(*SOLVE, "--battery-wh", 500)[1]
    assert re.search(r"Route \d may run flat", cli(*SOLVE, "--battery-wh", 20)[1])
    assert all(0 < r["battery_wh"] < r["battery_p95_wh"] for r in written_plan()["routes"])


def test_what_if_is_the_plan_simulated_in_each_steady_wind():
    city = wr.generate_city(30)
    plan = wr.solve(wr.Problem(city), iterations=500)
    share = wr.simulate(
        wr.Problem(city, wr.Wind(plan.what_if.speed_ms[6], 90, 0, 0)), plan
    ).simulation.on_time_share
    assert plan.what_if.on_time_share[6][2] == pytest.approx(share, abs=1e-4)
    assert share < 1


def test_stops_csv_simulates_as_the_plan_it_came_from(cli):
    cli(*SOLVE)
    status, text = cli(
        "simulate", CODE, "results/stops.csv", "--beside", "results/plan.json", "--wind-speed", 6
    )
    assert (status, "Worst 5%" in text.split("Wrote")[1]) == (0, True)
    assert ids(wr.load_plan("simulated/plan.json")) == ids(wr.load_plan("results/plan.json"))
    objectives = [
        written_plan(folder)["simulation"]["objective"] for folder in ("simulated", "results")
    ]
    assert objectives[0] == pytest.approx(objectives[1], abs=0.05)


def test_a_sheet_can_carry_its_own_routes(cli):
    sheet = pd.read_csv(SHEETS / "awkward/one_way.csv").assign(
        Route=["", "Red", "Red", "Blue"], Order=["", 2, 1, 1]
    )
    sheet.to_csv("today.csv", index=False)
    assert cli("simulate", "today.csv")[0] == 0
    assert sorted(ids(wr.load_plan("simulated/plan.json"))) == [["A02", "A01"], ["A03"]]
    assert "carries 40.5 kg" in cli("simulate", "today.csv", "--capacity", 40)[1]
    sheet.assign(Order=["", 1, 1, 1]).to_csv("today.csv", index=False)
    assert "row 4 (A02), column 'Order'" in cli("simulate", "today.csv")[1]


def test_the_frame_and_the_plots(tmp_path):
    plan = wr.solve(wr.Problem(wr.read_instance(CODE), wr.Wind(6)), iterations=500)
    assert plan.to_frame().groupby("route")["id"].agg(list).tolist() == ids(plan)
    figure = Figure()
    routes, timeline, arrival = figure.subplots(3)
    assert len(wr.plot_routes(plan, routes).lines) == len(plan.routes)
    assert wr.plot_timeline(plan, timeline) is timeline
    title = wr.plot_arrival(plan, "A03", arrival).title
    assert (title.get_text(), title.get_parse_math()) == ("A03 [red]Paint[/] $x$ {{ 7*7 }}", False)
    figure.savefig(tmp_path / "plots.png")


def test_the_example_script_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "docs" / "example.py"))
    assert {"plan.png", "report.html"} <= set(contents("results"))
