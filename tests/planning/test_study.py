import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import PROGRAM, ROOT

import windroute as wr
from windroute.formats.results.plan_file import decode_versioned
from windroute.problem.study_run import STUDY_FORMAT, StudyRun

TOY = wr.example_path("toy-12")
STUDY = ["study", TOY, "--algorithms", "oFC,o5:stratified,SAM", "--runs", "4", "--wind-speed", "7"]
STUDY += ["--iterations", "400000", "--days", "200"]


def table(folder, name="runs.csv"):
    return pd.read_csv(Path(folder, name)).drop(columns="seconds")


def saved(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder, "runs").glob("*.json")}


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    subprocess.run([*PROGRAM, *STUDY, "--out", folder], check=True)
    return folder


def test_the_summary_pools_days_and_has_students_intervals(local):
    runs, summary = table(local), table(local, "summary.csv").set_index("algorithm")
    own = runs[runs["algorithm"] == "SAM"]["objective"]
    low, high = stats.t.interval(0.95, 3, own.mean(), own.sem() + 1e-12)
    days = np.concatenate(
        [json.loads(p.read_text())["objective"] for p in local.glob("runs/*SAM*")]
    )
    assert list(summary.index) == ["oFC", "o5:stratified", "SAM"]
    assert summary.loc["SAM", "objective"] == pytest.approx(own.mean())
    assert summary.loc["SAM", "objective_ci95"] == pytest.approx((high - low) / 2, abs=1e-4)
    assert summary.loc["SAM", "worst_5_percent_objective"] == pytest.approx(
        np.sort(days)[-40:].mean()
    )
    assert f"{own.mean():.1f} ± " in (local / "tables.md").read_text(encoding="utf-8")
    assert r"toy\_12" in (local / "tables.tex").read_text(encoding="utf-8")
    assert (local / "service_level.png").read_bytes().startswith(b"\x89PNG")


def test_a_run_is_what_solve_gives_for_its_seed(local):
    problem = wr.Problem(wr.read_instance(TOY), wr.Wind(7))
    plan = wr.solve(problem, algorithm="oFC", iterations=400_000, seed=2)
    row = table(local).query("algorithm == 'oFC' and run == 3").iloc[0]
    assert row["objective"] == pytest.approx(
        wr.simulate(problem, plan, days=200).simulation.objective
    )


def test_a_killed_study_resumes_with_nothing_lost_or_run_twice(local, cli):
    with subprocess.Popen([*PROGRAM, *STUDY, "--workers", "1"]) as study:
        try:
            wait_for(lambda: len(saved("study")) >= 3)
        finally:
            study.kill()
    before = saved("study")
    status, text = cli(*STUDY)
    assert 3 <= len(before) < 12
    assert (status, text.count("toy_12 o") + text.count("toy_12 SAM")) == (0, 12 - len(before))
    assert saved("study").items() >= before.items()
    pd.testing.assert_frame_equal(table("study"), table(local))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (["--wind-speed", 8], "the wind differs"),
        (["--capacity", 99], "capacity_kg was 150"),
        (["--kernel", "none"], "kernel"),
    ],
)
def test_runs_with_other_settings_are_not_mixed_in(local, cli, change, words):
    shutil.copytree(local, "study")
    status, text = cli(*STUDY, *change)
    assert (status, words in text) == (2, True)
    assert len(saved("study")) == 12


def test_the_printed_table_fits_80_columns_with_a_line_for_each_algorithm(local, cli, monkeypatch):
    shutil.copytree(local, "study")
    monkeypatch.setenv("COLUMNS", "80")
    lines = [line.split() for line in cli(*STUDY)[1].splitlines()]
    assert ["Algorithm", "α", "TWT", "Objective", "Worst", "5%"] in lines
    printed = {words[0]: float(words[7]) for words in lines if words.count("±") == 3}
    summary = table("study", "summary.csv").set_index("algorithm")
    assert printed == pytest.approx(summary["objective"].to_dict(), abs=0.05)


def test_a_failed_run_is_reported_and_the_rest_go_on(cli):
    files = (wr.example_path("flat-100"), wr.example_path("toy-6"))
    status, text = cli(
        "study", *files, "--algorithms", "NoW", "--runs", 1, "--bikes", 2, "--iterations", 99
    )
    assert (status, "flat_100 NoW run 1 failed: too few bikes" in text) == (3, True)
    assert table("study")["instance"].tolist() == ["toy_6"]


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_table(local, tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    (tmp_path / "elsewhere").mkdir()
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host=127.0.0.1"]
        worker += [
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
        ]
        started = [subprocess.Popen(worker, cwd=tmp_path / "elsewhere") for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            started.append(
                subprocess.Popen([*PROGRAM, *STUDY, "--scheduler", address, "--out", tmp_path])
            )
            wait_for(lambda: len(saved(tmp_path)) >= 2)
            started[0].kill()
            assert len(saved(tmp_path)) < 12
            assert started[2].wait(180) == 0
        finally:
            for process in started:
                process.kill()
                process.wait()
    pd.testing.assert_frame_equal(table(tmp_path, "summary.csv"), table(local, "summary.csv"))


def test_a_stored_run_of_format_1_still_opens():
    run = decode_versioned(
        ROOT / "tests/stored/study_run_format_1.json", StudyRun, "run", STUDY_FORMAT
    )
    assert (run.instance, run.algorithm, len(run.objective)) == ("toy_6", "o5", 3)


def test_the_figures_are_drawn(cli):
    assert cli("figures")[0] == 0
    assert [path.stat().st_size > 20_000 for path in Path("study").glob("*.png")] == [True] * 3
