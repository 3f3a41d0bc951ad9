"""windroute replaces and removes only what it wrote and nobody has edited."""

import shutil
from pathlib import Path

import pytest
from support import STORED

import windroute as wr
from windroute.formats.ownership import LIST_NAME

TOY = wr.example_path("toy-6")
SOLVE = ("solve", TOY, "--iterations", 50)
THEIRS = ("stops.csv", "winds.csv", "route-1.gpx", "route-7.gpx", "report.html", "plan.json")


def with_users_files(folder):
    Path(folder).mkdir(exist_ok=True)
    for name in THEIRS:
        Path(folder, name).write_text("mine")


def are_kept(folder):
    return all(Path(folder, name).read_text() == "mine" for name in THEIRS)


def test_solve_and_report_keep_the_users_files_and_lose_no_plan(cli):
    with_users_files(".")
    for words in (SOLVE, SOLVE, ("report", "plan.windroute.json")):
        status, text = cli(*words, "--out", ".")
        assert (status, are_kept(".")) == (0, True)
        assert "The new one is stops.windroute.csv" in text
    assert len(wr.load_plan("plan.windroute.json").routes) >= 1
    assert not list(Path().glob("*windroute-2*"))


def test_write_results_keeps_the_users_files(tmp_path):
    with_users_files(tmp_path)
    (tmp_path / "routes.geojson").mkdir()
    with pytest.warns(UserWarning, match="was kept"):
        names = wr.write_results(wr.load_plan(STORED / "released_results/plan.json"), tmp_path)
    assert are_kept(tmp_path)
    assert {"plan.windroute.json", "routes.windroute.geojson", "route-2.gpx"} <= set(names)


def test_an_edit_is_kept_and_the_rest_is_replaced_or_removed(cli):
    cli(*SOLVE, "--capacity", 40)
    edited = Path("results/stops.csv").read_bytes() + b"9,1,X\r\n"
    Path("results/stops.csv").write_bytes(edited)
    assert Path("results/route-2.gpx").exists()
    for _ in range(2):
        assert cli(*SOLVE, "--bikes", 1)[0] == 0
        assert Path("results/stops.csv").read_bytes() == edited
    assert [path.name for path in Path("results").glob("*.gpx")] == ["route-1.gpx"]
    Path("results/stops.csv").unlink()
    cli(*SOLVE)
    assert sorted(path.name for path in Path("results").glob("stops*.csv")) == ["stops.csv"]


@pytest.mark.parametrize("edited", [None, "stops.csv", "report.html", "route-2.gpx"])
def test_a_folder_of_the_last_release_is_ours_but_for_its_edits(cli, edited):
    shutil.copytree(STORED / "released_results", "results")
    if edited:
        with Path("results", edited).open("a") as file:
            file.write("a note")
    status, text = cli(*SOLVE, "--bikes", 1)
    assert (status, text.count("was kept")) == (0, edited in ("stops.csv", "report.html"))
    assert Path("results/route-2.gpx").exists() == (edited == "route-2.gpx")
    assert not edited or Path("results", edited).read_text().endswith("a note")


def test_a_list_cannot_point_outside_its_folder(cli):
    cli(*SOLVE)
    shutil.copy("results/winds.csv", "outside.csv")
    listing = Path("results", LIST_NAME)
    listing.write_text(listing.read_text().replace('"winds.csv"', '"../outside.csv"'))
    assert cli(*SOLVE)[0] == 0
    assert Path("outside.csv").exists()


def test_generate_replaces_its_own_file_and_no_other(cli):
    assert [cli("generate", "--seed", seed, "--out", "a.csv")[0] for seed in (1, 2)] == [0, 0]
    Path("a.csv").write_text("mine")
    status, text = cli("generate", "--out", "a.csv")
    assert (status, "Remove it" in text, Path("a.csv").read_text()) == (2, True, "mine")
