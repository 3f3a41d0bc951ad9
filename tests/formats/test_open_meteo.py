"""The client against a server on this machine that answers as Open-Meteo's documentation says."""

import datetime
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from support import SHEETS, written_plan

import windroute as wr

DAY = datetime.date(2027, 3, 16)
CLEAN = wr.read_instance(SHEETS / "clean.csv")  # its windows run from 09:00 to 14:30


def reply(unit="m/s", members=((5, 90), (7, 180)), first="2027-03-16T00:00+02:00"):
    """A member is a speed and a direction: each a number, or 24 of them."""
    start = int(datetime.datetime.fromisoformat(first).timestamp())
    hourly = {"time": [start + 3600 * hour for hour in range(24)]}
    for k, member in enumerate(members):
        for name, values in zip(("wind_speed_10m", "wind_direction_10m"), member, strict=True):
            hourly[name + f"_member{k:02d}" * (k > 0)] = (
                values if isinstance(values, list) else [values] * 24
            )
    units = {name: unit for name in hourly if "speed" in name}
    return {
        "timezone": "Europe/Helsinki",
        "utc_offset_seconds": 7200,
        "hourly_units": units,
        "hourly": hourly,
    }


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Gives `server.answers` in turn, and the last for ever. None is silence."""
    monkeypatch.setattr("windroute.formats.service.PAUSES_S", (0, 0))
    monkeypatch.setenv("WINDROUTE_CACHE", str(tmp_path / "cache"))
    done = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            query = {k: v[0] for k, v in parse_qs(urlsplit(self.path).query).items()}
            httpd.asked.append(query)
            httpd.keys.append(self.headers.get("X-Api-Key"))
            answer = httpd.answers[min(len(httpd.asked), len(httpd.answers)) - 1]
            if answer is None:
                done.wait(30)
                return
            status, body = answer(query) if callable(answer) else answer
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.asked, httpd.keys, httpd.url = [], [], f"http://127.0.0.1:{httpd.server_port}"
        threading.Thread(target=httpd.serve_forever, args=(0.01,)).start()
        yield httpd
        done.set()
        httpd.shutdown()


def forecast(server, *answers, date=DAY):
    server.answers = answers
    return wr.read_forecast("open-meteo", CLEAN, date=date, url=server.url)


@pytest.mark.parametrize(("unit", "speeds"), [("m/s", (5, 7)), ("km/h", (1.3889, 1.9444))])
def test_each_member_is_a_scenario_in_metres_a_second(server, unit, speeds):
    winds = forecast(server, (200, reply(unit)))
    assert (winds.speed_ms, winds.from_deg) == (speeds, (90, 180))
    (asked,) = server.asked
    assert (asked["latitude"], asked["start_date"], asked["end_date"]) == (
        "60.1701",
        "2027-03-16",
        "2027-03-16",
    )
    assert asked["models"] == "ecmwf_ifs025_ensemble"


def test_only_the_local_hours_of_the_plan_count(server):
    assert forecast(server, (200, reply(members=[(list(range(24)), 360)]))).speed_ms == (12,)


def test_hours_follow_a_change_of_the_clocks(server):
    """On 28 March 2027 Helsinki skips 03:00, so 09:00 to 15:00 are the reply's hours 8 to 14."""
    answer = reply(members=[(list(range(24)), 0)], first="2027-03-28T00:00+02:00")
    assert forecast(server, (200, answer), date=datetime.date(2027, 3, 28)).speed_ms == (11,)


def test_directions_average_across_north_and_nulls_are_left_out(server):
    members = [([None] * 10 + [4] * 14, [350, 10] * 12), (None, None), ([3] * 24, None)]
    winds = forecast(server, (200, reply(members=members)))
    assert (winds.speed_ms, winds.from_deg) == ((4,), (0,))
    assert "2 members" in winds.source


@pytest.mark.parametrize(
    ("answer", "message", "tries"),
    [
        (
            (400, {"error": True, "reason": "Parameter 'start_date' is out of allowed range"}),
            "Open-Meteo.*400.*allowed range",
            1,
        ),
        (
            (429, {"error": True, "reason": "Daily API request limit exceeded"}),
            "Open-Meteo.*429.*limit exceeded",
            3,
        ),
        ((200, reply(first="2027-03-10T00:00+02:00")), "covers 2027-03-10.*needs 2027-03-16", 1),
        ((200, reply(members=[(None, None)])), "no wind", 1),
        ((200, {"hourly": 3}), "no forecast", 1),
        ((200, "<html>"), "no JSON", 1),
    ],
)
def test_a_failure_names_the_service_and_its_reason(server, answer, message, tries):
    with pytest.raises(wr.InputError, match=message):
        forecast(server, answer)
    assert len(server.asked) == tries


def test_silence_times_out_without_showing_the_key(server, monkeypatch):
    monkeypatch.setattr("windroute.formats.service.TIMEOUT_S", 0.3)
    monkeypatch.setenv("OPEN_METEO_API_KEY", "secret")
    with pytest.raises(wr.InputError, match="Open-Meteo.*3 times: no answer") as error:
        forecast(server, None)
    assert ("secret" in str(server.asked), server.keys[0]) == (False, "secret")
    assert "secret" not in str(error.value)


def test_a_busy_server_is_tried_again(server):
    assert forecast(server, (503, {}), (200, reply())).speed_ms == (5, 7)


def test_the_saved_winds_reproduce_the_plan(server, cli):
    server.answers, solve = (
        [(200, reply())],
        ("solve", SHEETS / "same/latlong_timeslot.csv", "--iterations", 500),
    )
    assert (
        cli(
            *solve,
            "--forecast",
            "open-meteo",
            "--open-meteo-url",
            server.url,
            "--wind-exposure",
            0.5,
        )[0]
        == 0
    )
    assert written_plan()["winds"]["speed_ms"] == [2.5, 3.5]
    assert '<a href="https://open-meteo.com/">' in Path("results/report.html").read_text(
        encoding="utf-8"
    )
    cli(*solve, "--winds", "results/winds.csv", "--out", "again")
    assert written_plan("again")["routes"] == written_plan()["routes"]


def test_elevations_come_a_hundred_at_a_time_and_are_cached(server):
    server.answers = [
        lambda q: (
            200,
            {"elevation": [round((float(v) - 52) * 1000) for v in q["latitude"].split(",")]},
        )
    ]
    frame = pd.DataFrame(
        {"id": ["depot", *range(149)], "lat": [52 + k / 1000 for k in range(150)], "lon": 5}
    )
    for _ in range(2):
        instance = wr.read_instance(
            frame, wr.Reading(elevation="open-meteo", open_meteo_url=server.url)
        )
        assert [stop.elevation_m for stop in instance.stops] == list(range(1, 150))
    assert len(server.asked) == 2


def test_a_saved_reply_with_iso_times_in_gmt(tmp_path):
    saved = reply("km/h", [([3.6 * hour for hour in range(24)], 0)]) | {
        "timezone": "GMT",
        "utc_offset_seconds": 0,
    }
    saved["hourly"]["time"] = [f"2027-03-16T{hour:02d}:00" for hour in range(24)]
    (tmp_path / "reply.json").write_text(json.dumps(saved))
    assert wr.read_forecast(
        tmp_path / "reply.json", CLEAN, timezone="Europe/Helsinki"
    ).speed_ms == (10,)


def test_the_real_extract(data):
    path = data / "wind" / "open_meteo_ensemble_extract.json"
    winds, hourly = (
        wr.read_forecast(path, CLEAN),
        json.loads(path.read_text(encoding="utf-8"))["hourly"],
    )
    assert len(winds.speed_ms) == 6
    assert winds.speed_ms[0] == pytest.approx(sum(hourly["wind_speed_10m"][9:16]) / 7, abs=1e-4)
    assert "km from the depot" in winds.source


def test_stamps_with_a_zone_take_the_wind_of_the_same_instant(server):
    """07:00 to 08:00 at +01:00 is 08:00 to 09:00 in Helsinki, where the speed is the hour."""
    ends = {"from": "2027-03-16T07:00+01:00", "to": "2027-03-16T08:00+01:00"}
    frame = pd.DataFrame({"id": ["depot", "A"], "lat": 60.17, "lon": 24.9, **ends})
    server.answers = [(200, reply(members=[(list(range(24)), 0)]))]
    winds = wr.read_forecast("open-meteo", wr.read_instance(frame), url=server.url)
    assert winds.speed_ms == (8.5,)


def test_elevations_are_paced(server, monkeypatch, caplog):
    asked_by_then = []
    monkeypatch.setattr("time.sleep", lambda s: s > 60 and asked_by_then.append(len(server.asked)))
    server.answers = [lambda q: (200, {"elevation": [1] * len(q["latitude"].split(","))})]
    lats = [52 + k / 10_000 for k in range(1101)]
    frame = pd.DataFrame({"id": ["depot", *range(1100)], "lat": lats, "lon": 5})
    with caplog.at_level("INFO", "windroute"):
        wr.read_instance(frame, wr.Reading(elevation="open-meteo", open_meteo_url=server.url))
    assert asked_by_then == [5, 10]
    assert "500 of 1,101 elevations" in caplog.text


def test_a_403_is_explained(server):
    with pytest.raises(wr.InputError, match="Professional plan"):
        forecast(server, (403, {"error": True, "reason": "Forbidden"}))
