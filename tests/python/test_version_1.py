"""A script written against the first release of the module. Never edit it: add another."""

import math
import pickle

import pandas
import pytest

import sunward


def test_a_script_for_version_1_still_works() -> None:
    mission = sunward.Mission(
        "mission.json", use_cache=False, allow_network=False, memory_gb=1, progress=False
    )
    assert isinstance(mission.check(), list)
    sunward.set_threads(None)
    assert sunward.__version__[0].isdigit()

    # Five drives of 360 m, with a fault in 7,200 m that is fatal.
    plan = mission.plan(method="risk-bounded")
    assert (plan.status, plan.waypoints_visited, plan.exit_status) == ("complete", 2, 0)
    assert plan.risk == plan["risk"] == pytest.approx(1 - math.exp(-5 * 360 / 7200), rel=0.01)
    assert plan.steps[2].action == "science"
    assert list(pandas.DataFrame(plan.steps).action[:3]) == ["drive", "drive", "science"]
    assert list(plan.steps.to_pandas().x_m[:2]) == [36180, 36540]
    assert isinstance(plan.warnings, list) and "Drill" in str(plan)

    retreat = mission.risk(at=(37620, 71820), time="2029-08-30T14:00:00Z", energy=2000)
    assert retreat.risk == pytest.approx(1 - math.exp(-360 / 7200), rel=0.01)
    assert mission.simulate(policy="plan", trials=4000, seed=1).risk == pytest.approx(0.22, abs=0.04)
    assert mission.what_if(faults=[500]).steps[-1].action in ("end", "lost")
    assert mission.why_not().cause == "none"
    assert mission.ask("plan", explain=True).advice.cause == "none"
    sweep = mission.sweep(vary={"waypoints[1].energy_wh": [100, 5000]})
    assert [point.waypoints_visited for point in sweep.points] == [2, 1]
    assert mission.order().order == [0, 1]
    assert mission.stress(trials=100).ranking[0].assumption
    havens = mission.havens(until="2029-08-31T12:33:20Z", replace=True)
    assert havens.suggested and havens.suggested.plan().status == "complete"

    slope = mission.layer("slope")
    assert (slope.shape, slope.unit) == ((1, 6), "°")
    assert tuple(slope.transform)[:6] == (360, 0, 36000, 0, -360, 72000)
    assert slope.extent == (36000, 38160, 71640, 72000) and slope.profile["crs"] == slope.crs
    assert len(mission.light()) == len(mission.light().times)

    mission.set("planner.risk_bound", 0.01)
    mission.save("strict.json")
    strict = pickle.loads(pickle.dumps(sunward.Mission("strict.json")))
    assert strict.plan().status == "infeasible"
    loose = strict.changed({"planner.risk_bound": 0.5}).to_dict()
    assert sunward.Mission(loose, folder=".").plan().status == "complete"
    assert sunward.Mission.practice().to_dict()["waypoints"]

    with pytest.raises(sunward.InputError):
        mission.set("planner.risk_bound", 2)
    assert issubclass(sunward.InputError, sunward.Error)
    assert issubclass(sunward.LimitError, sunward.Error)
    assert issubclass(sunward.MissionWarning, Warning)
