import inspect
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import tomllib
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest
import rasterio

import sunward
from sunward import _engine

ROOT = Path(__file__).parents[2]
PRACTICE = ROOT / "sample_missions/practice.json"
NOON = datetime(2029, 8, 30, 14, 0)


def command(*arguments: object) -> "subprocess.CompletedProcess[str]":
    words = [os.environ["SUNWARD"], *map(str, arguments)]
    return subprocess.run(words, capture_output=True, encoding="utf-8")


def without_timings(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_timings(value[key]) for key in value if key != "timing_s"}
    return [without_timings(part) for part in value] if isinstance(value, list) else value


@pytest.mark.parametrize(
    "line, options",
    [
        ("plan", {}),
        ("plan --method risk-agnostic", {"method": "risk-agnostic"}),
        ("plan --explain", {"explain": True}),
        ("plan --energy 150", {"energy": np.float32(150), "explain": False, "at": None}),
        ("risk --at 36900,71820 --time 2029-08-30T14:00", {"at": (36900, 71820), "time": NOON}),
        ("simulate --trials 500 --seed 7", {"trials": np.int64(500), "seed": 7}),
        ("simulate --faults 500,100:1", {"faults": [500, "100:1"]}),
        (
            "sweep --vary start.energy_wh=700,2100 --vary rover.drive_w=100..200:50",
            {"vary": {"start.energy_wh": np.array([700, 2100]), "rover.drive_w": "100..200:50"}},
        ),
        (
            "sweep --vary start.at=[36180,71820],[36540,71820]",
            {"vary": {"start.at": [(36180, 71820), (36540, 71820)]}},
        ),
        ("order", {}),
        ("starts --confirm 2", {"confirm": 2}),
        ("stress --trials 200", {"trials": 200}),
        ("havens --until 2029-08-31T12:33:20Z", {"until": np.datetime64("2029-08-31T12:33:20")}),
    ],
)
@pytest.mark.filterwarnings("ignore::sunward.MissionWarning")
def test_answers_equal_the_commands(line: str, options: dict[str, Any]) -> None:
    name, *words = line.split()
    printed = command(name, "mission.json", "--json", *words)
    answer = getattr(sunward.Mission("mission.json"), name)(**options)
    assert without_timings(answer) == without_timings(json.loads(printed.stdout))
    assert answer.exit_status == printed.returncode
    assert all(warning in printed.stderr for warning in answer.warnings)


def test_the_practice_plan_equals_the_commands_and_is_drawn() -> None:
    plan = sunward.Mission.practice().plan()
    printed = json.loads(command("plan", PRACTICE, "--json").stdout)
    assert without_timings(plan) == without_timings(printed)
    picture = ElementTree.fromstring(plan._repr_svg_() or "")
    route = picture.findall(".//{*}polyline")[0].attrib["points"].split()
    assert len(route) == len(plan.steps)
    # The start is 650 m from the left of a region 6 km wide, and 1,750 m from its top.
    assert [float(n) for n in route[0].split(",")] == pytest.approx([69.3, 186.7], abs=0.1)
    assert [text.text for text in picture.findall("{*}text")][:5] == [*"S1234"]


def test_a_plan_is_kept_judged_and_flown_from_a_present() -> None:
    mission = sunward.Mission("mission.json")
    kept = mission.plan(keep="A", note="Signed")
    assert [plan.name for plan in mission.plans().plans] == ["First", "A"]
    mission.export(plan="A", out="line.gpkg")
    assert mission.judge(route="line.gpkg").mission_risk == pytest.approx(kept.mission_risk, rel=1e-3)
    later = mission.plan(plan="A", time="2029-08-30T17:00Z", done=["Drill"])
    assert later.present.done == [1] and later.mission_risk < kept.mission_risk
    assert later.suggested is not None
    assert later.suggested.sheet().rows[0]["from"] == later.steps[0]["time"]


def test_every_question_is_a_described_method() -> None:
    stub = Path(sunward.__file__).with_name("_questions.pyi").read_text(encoding="utf-8")
    for question in _engine.questions():
        method = getattr(sunward.Mission, question.name.replace("-", "_"))
        assert method.__doc__
        assert question.name == "layer" or f"def {method.__name__}(" in stub
    assert "waypoints_done" in inspect.signature(sunward.Mission.plan).parameters


def test_times_with_any_zone_mean_the_same() -> None:
    mission = sunward.Mission("mission.json")
    in_delhi = NOON.replace(tzinfo=timezone.utc).astimezone(timezone(timedelta(hours=5.5)))
    for time in (NOON, in_delhi, pandas.Timestamp(in_delhi), np.datetime64(NOON, "ns")):
        assert mission.risk(time=time).time == "2029-08-30T14:00:00Z"
    mission.set("start.time", in_delhi)
    assert mission.plan().steps[0].time == "2029-08-30T14:00:00Z"


def test_tables_go_into_pandas() -> None:
    mission = sunward.Mission("mission.json")
    steps = mission.plan().steps.to_pandas()
    assert steps.time[1] - steps.time[0] == pandas.Timedelta(seconds=3598)
    points = mission.sweep(vary={"start.energy_wh": [2000, 2100]}, trials=50).points
    assert points[1].values == {"start.energy_wh": 2100}
    assert list(pandas.DataFrame(points)) == list(points[0])
    assert list(points.to_pandas()["values.start.energy_wh"]) == [2000, 2100]
    assert points.to_pandas()["trials.risk"][1] == points[1].trials.lost / 50


def test_layers_and_light_equal_the_exported_files() -> None:
    mission = sunward.Mission(PRACTICE)
    slope = mission.layer("slope")
    with rasterio.open("own.tif", "w", **slope.profile) as own:
        own.write(slope, 1)
    command("export", PRACTICE, "--layer", "slope", "--out", "slope.tif")
    with rasterio.open("own.tif") as own, rasterio.open("slope.tif") as exported:
        assert (own.crs, own.transform) == (exported.crs, exported.transform)
        np.testing.assert_array_equal(own.read(1), exported.read(1))

    short = {"end_time": "2029-10-04T18:00:00Z", "havens": None}
    mission.changed(short).save("short.json")
    light = sunward.Mission("short.json").light()
    command("illuminate", "short.json", "--out", "light")
    index = pandas.read_csv("light/times.csv")
    assert list(light.times.astype("datetime64[s]").astype(int)) == list(index.unix_timestamp_s)
    with rasterio.open(Path("light/maps", index.fname[3])) as exported:
        np.testing.assert_array_equal(light[3], exported.read(1))


def test_a_part_of_a_layer_claims_no_place() -> None:
    slope = sunward.Mission("mission.json").layer("slope")
    for derived in (slope[:, 2:], slope.T, 2 * slope, np.flip(slope)):
        assert not hasattr(derived, "transform")
    assert isinstance(slope.mean(), np.float32)
    assert pickle.loads(pickle.dumps(slope)).transform == slope.transform


def test_errors_carry_the_commands_messages() -> None:
    mission = sunward.Mission("mission.json")
    with pytest.raises(sunward.InputError, match="none.json: there is no such file"):
        sunward.Mission("none.json")
    with pytest.raises(sunward.InputError, match="planner.risk_bound: is 2"):
        mission.set("planner.risk_bound", 2)
    with pytest.raises(sunward.InputError, match="risk-bounded, risk-agnostic"):
        mission.plan(method="quick")
    with pytest.raises(sunward.InputError, match="outside the planning region"):
        mission.changed({"waypoints[0].at": (0, 0)}).plan()
    with pytest.raises(sunward.LimitError, match="memory budget"):
        sunward.Mission("mission.json", memory_gb=1e-9).plan()
    with pytest.raises(TypeError, match="no option 'trails'. It has policy, trials"):
        mission.ask("simulate", trails=5)
    with pytest.raises(TypeError, match="True or False"):
        mission.ask("plan", explain="no")
    with pytest.raises(AttributeError, match="no 'rsik'. It has method"):
        mission.plan().rsik
    assert mission.plan().status == "complete"


def test_a_doubt_about_the_data_is_a_warning_on_the_callers_line() -> None:
    mission = sunward.Mission("mission.json").changed({"site.illumination.full_sun": 5000})
    with pytest.warns(sunward.MissionWarning, match="full_sun") as caught:
        mission.layer("light")
    assert caught[0].filename == __file__
    assert str(caught[0].message) in mission.check()


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_changed_missions_are_planned_in_other_processes(start: str) -> None:
    mission = sunward.Mission("mission.json", progress=lambda stage, fraction: None)
    variants = [mission.changed({"planner.risk_bound": bound}) for bound in (0.01, 0.3)]
    here = [variant.plan() for variant in variants]
    os.chdir("..")
    with multiprocessing.get_context(start).Pool(2) as pool:
        there = pool.map_async(sunward.Mission.plan, variants).get(timeout=300)
    assert without_timings(there) == without_timings(here)
    assert [(plan.status, plan.exit_status) for plan in there] == [("infeasible", 1), ("complete", 0)]


def test_ctrl_c_stops_endless_work_which_leaves_python_free() -> None:
    has_begun = threading.Event()

    def interrupt() -> None:
        has_begun.wait()
        os.kill(os.getpid(), signal.SIGINT)

    mission = sunward.Mission("mission.json", progress=lambda stage, fraction: has_begun.set())
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        mission.sweep(vary={"start.energy_wh": range(1100, 2100)}, trials=1_000_000)
    signal.signal(signal.SIGINT, usual)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("sunward")]
    assert mission.plan().status == "complete"


def test_the_example_runs() -> None:
    example = ROOT / "examples/python/battery_study.py"
    printed = subprocess.check_output([sys.executable, "-B", example], encoding="utf-8")
    assert "The plan is complete" in printed
    assert printed.splitlines()[-1].split()[:3] == ["3500", "complete", "4"]


def test_every_package_has_the_engines_version() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["version"] == sunward.__version__
    assert f'version: "{sunward.__version__}"' in (ROOT / "conda/recipe.yaml").read_text()
