import pytest
from support import DAYS, written_plan

import windroute as wr

CITY, SHEET = wr.example_path("toy-6"), DAYS / "ferry.csv"
WINDS, WIND = ("--winds", DAYS / "three_winds.csv"), ("--wind-speed", 5)
QUICK = ("--iterations", 50)


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ((CITY, *WINDS, "--samples", 5), "--samples has no effect"),
        ((CITY, *WINDS, "--sampling", "random"), "--sampling has no effect"),
        ((CITY, *WINDS, "--algorithm", "o5"), "o5 plans on the winds that are given"),
        ((CITY, *WIND, "--algorithm", "SAM", "--kernel", "uniform"), "--kernel has no effect"),
        ((CITY, *WIND, "--kernel", "none", "--bandwidth", 1), "--bandwidth has no effect"),
        ((CITY, "--detour", 2), "--detour has no effect"),
        ((CITY, "--depot-hours", "08:00-17:00"), "--depot-hours has no effect"),
        ((CITY, "--date", "today"), "--date has no effect"),
        ((CITY, "--wind-exposure", 0.5), "--wind-exposure has no effect"),
        ((CITY, "--wind-speed", 0, "--wind-from", "S"), "--wind-from has no effect"),
        ((CITY, *WIND, "--timezone", "UTC"), "--timezone has no effect"),
        ((CITY, "--forecast-model", "icon"), "--forecast-model has no effect"),
        ((CITY, "--threads", 6), "--threads above 4 has no effect"),
        ((SHEET, "--tab", "Monday"), "--tab has no effect"),
        ((SHEET, "--snap-radius", 5), "--snap-radius has no effect"),
        ((SHEET, "--max-slope", 0.2), "--max-slope has no effect"),
        ((CITY, "--capacity", 9999), "as if it carried 500 kg"),
    ],
)
def test_solve_names_what_it_cannot_use(cli, words, warning):
    status, text = cli("solve", *words, *QUICK)
    assert (status, text.count(warning)) == (0, 1)


def test_a_file_with_its_own_vehicles_overrules_the_bike(cli, data):
    text = cli("check", data / "solomon" / "C101.txt", "--capacity", 5)[1]
    assert "--capacity has no effect" in text


def test_settings_that_do_not_fit_this_file_are_no_warning(cli, tmp_path):
    (tmp_path / "windroute.toml").write_text("[sheet]\ndetour = 1.5\n")
    assert "Warning" not in cli("check", CITY)[1]


def test_exact_obeys_iterations_and_names_plain(cli):
    text = cli("exact", CITY, "--iterations", 7, "--plain", "--method", "routes")[1]
    assert written_plan()["settings"]["iterations"] == 7
    assert "--plain has no effect" in text


def test_simulate_says_what_it_does_not_follow(cli):
    cli("solve", CITY, "--capacity", 40, "--delay-per-km", 0.5, *QUICK)
    text = cli("simulate", CITY, "results/plan.json", "--bikes", 1, "--days", 9)[1]
    assert "and the limit is 1" in text
    assert "To keep them, add --delay-per-km 0.5." in text
    assert "--days has no effect" in text
    assert "Warning" not in cli("simulate", CITY, "results/plan.json", "--delay-per-km", 0.5)[1]
