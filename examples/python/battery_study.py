"""How small may the battery be? Usage: python3 battery_study.py [MISSION]"""

import multiprocessing
import sys

import pandas

import sunward


def fly(mission: sunward.Mission) -> sunward.Answer:
    sunward.set_threads(1)  # The pool has a process for each core already.
    return mission.simulate(policy="plan", trials=2000)


def main() -> None:
    mission = sunward.Mission(sys.argv[1]) if sys.argv[1:] else sunward.Mission.practice()

    plan = mission.plan()
    steps = plan.steps.to_pandas()
    print(f"The plan is {plan.status}, with a risk of {plan.risk:.2%}.")
    print(steps.loc[steps.action == "science", ["time", "x_m", "y_m", "energy_wh"]], "\n")

    slope = mission.layer("slope")
    print(f"{(slope > 15).mean():.1%} of the region is steeper than 15{slope.unit}.\n")

    # A sweep plans each variant.
    battery_wh = mission.to_dict()["rover"]["battery_wh"]
    sizes_wh = [round(share * battery_wh) for share in (0.6, 0.8, 1.0)]
    sweep = mission.sweep(vary={"rover.battery_wh": sizes_wh})
    table = pandas.DataFrame(sweep.points, index=pandas.Index(sizes_wh, name="battery_wh"))

    # Missions and answers can be pickled, so other processes can fly them.
    variants = [mission.changed({"rover.battery_wh": size}) for size in sizes_wh]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        table["lost_in_trials"] = [trials.risk for trials in pool.map(fly, variants)]
    print(table[["status", "waypoints_visited", "peak_risk", "lost_in_trials"]])


if __name__ == "__main__":
    main()
