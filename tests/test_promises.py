"""Programs written for a release keep working, and what it stored still opens."""

import json
import shutil
from pathlib import Path

import pytest
from support import STORED, written_plan
from surface import surface

import windroute as wr

RELEASED = json.loads((STORED / "surface.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_keeps_its_arguments_and_gains_only_optional_ones(name):
    now = surface()[name]
    assert {part: now.get(part) for part in RELEASED[name]} == RELEASED[name]
    assert [part for part in now if part not in RELEASED[name] and "required" in now[part]] == []


def test_a_released_study_resumes_without_running_again(cli):
    shutil.copytree(STORED / "released_study", "study")
    how = ("--algorithms", "oFC,o5", "--runs", 1, "--iterations", 500, "--days", 5)
    status, text = cli("study", wr.example_path("toy-6"), "--wind-speed", 6, *how)
    assert (status, "2 of 2 runs are saved" in text) == (0, True)
    assert Path("study/runs.csv").read_bytes() == (STORED / "released_study/runs.csv").read_bytes()


def test_released_settings_still_hold(cli):
    Path("day.csv").write_text("Nr,lat,lon,Zwaarte\nA,52.1,5.1,7\n")
    assert cli("solve", "day.csv", "--settings", STORED / "settings.toml")[0] == 0
    plan = written_plan()
    assert (plan["depot"]["opens_min"], plan["routes"][0]["load_kg"]) == (540, 7)
    assert (plan["settings"]["bike"]["capacity_kg"], plan["settings"]["bikes"]) == (120, 3)
    assert (plan["settings"]["costs"]["late"], plan["settings"]["min_on_time"]) == (9, 0.9)
    assert plan["settings"]["delays"]["per_km_min"] == 0.2
