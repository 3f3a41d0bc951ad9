from pathlib import Path

import pytest
from support import written_plan

import windroute as wr

SHEET = """id,lat,lon,weight,from,to,service,done
depot,52.00,5.0,,08:00,18:00,,
a,52.02,5.0,10,09:00,09:30,5,{}
b,52.04,5.0,10,11:30,12:00,5,
"""
NEW = "<b>c</b>,52.0,5.03,10,12:00,16:00,5,\n"
BRIEFLY = ("--iterations", 300)


@pytest.fixture
def morning(cli):
    Path("day.csv").write_text(SHEET.format(""))
    assert cli("solve", "day.csv", "--riders", 2, *BRIEFLY)[0] == 0
    return Path("results/plan.json").read_bytes()


@pytest.mark.parametrize("start", ["plan.json", "stops.csv"])
def test_a_new_order_is_planned_and_the_earlier_plan_stays_at_hand(cli, morning, start):
    Path("day.csv").write_text(SHEET.format("09:20") + NEW)
    again = ("--start-from", f"results/{start}", "--now", "11:00", "--riders", 2)
    status, printed = cli("solve", "day.csv", *again, *BRIEFLY)
    assert status == 0 and "At 11:00, with 1 done. Stops: 1 new." in printed
    assert Path("results/earlier-plan.json").read_bytes() == morning
    first = written_plan()["routes"][0]["stops"][0]
    assert (first["id"], first["done_min"], first["arrival_min"]) == ("a", 560, 555)
    assert "gets &lt;b&gt;c&lt;/b&gt; (new) at " in Path("results/report.html").read_text("utf-8")
    assert wr.load_plan("results/plan.json").changes.now_min == 660


def test_the_plan_brings_its_riders_and_its_sheet_may_say_what_is_done(cli, morning):
    later = ("solve", "day.csv", *BRIEFLY, "--start-from")
    assert cli(*later, "results/plan.json", "--now", "10:00")[0] == 0
    assert written_plan()["routes"][0]["rider"] == "R1"
    edited = Path("results/stops.csv").read_text("utf-8-sig").replace(",09:05,", ",09:25,")
    Path("edited.csv").write_text(edited)
    assert cli(*later, "edited.csv", "--now", "10:30", "--riders", 2)[0] == 0
    assert written_plan()["routes"][0]["stops"][0]["done_min"] == 565


@pytest.mark.parametrize(
    "done, options, message",
    [
        ("", "--now 19:00", "--now 19:00 is outside the day, which runs from 08:00 to 18:00"),
        ("", "--now soon", "--now takes a time of the day"),
        ("", "--change-cost -1", "--change-cost"),
        ("", "--riders none", "is a plan for riders"),
        ("", "--algorithm o5", "an earlier plan to start from"),
        ("maybe", "--now 11:00", "column 'done': 'maybe' is not yes, no, or a time"),
    ],
)
def test_a_run_that_fails_names_the_cause_and_keeps_the_plan(cli, morning, done, options, message):
    Path("day.csv").write_text(SHEET.format(done))
    status, printed = cli("solve", "day.csv", "--start-from", "results/plan.json", *options.split())
    assert status == 2 and message in printed
    assert Path("results/plan.json").read_bytes() == morning


def test_now_needs_a_plan(cli, morning):
    assert "--now needs the plan" in cli("solve", "day.csv", "--now", "11:00")[1]


def test_a_front_says_when_it_arrives_and_can_be_flattened(cli, morning):
    front = ("solve", "day.csv", *BRIEFLY, "--wind-speed", 0, "--front", "1,10,N,11:00")
    assert cli(*front)[0] == 0
    means = {at["hour"]: round(at["mean_speed_ms"]) for at in written_plan()["winds"]["hours"]}
    assert (means[10], means[11]) == (0, 10)
    assert cli(*front, "--flatten-wind")[0] == 0
    winds = written_plan()["winds"]  # of the hours 9, 10 and 11
    assert "hours" not in winds and winds["mean_speed_ms"] == pytest.approx(10 / 3, abs=0.05)
