"""Every kind of array that the module returns. scripts/check-numpy-2 runs this with NumPy 2 too."""

import gc
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import sunward

LIGHT_W_M2 = [1367, 1367, 0, 0, 0, 1367]


def corridor() -> sunward.Mission:
    stated = {"havens[0].by": "2029-08-31T12:33:20Z", "site.true_sun_distance": False}
    return sunward.Mission("mission.json").changed(stated)


def test_a_layer_holds_the_value_of_each_cell() -> None:
    ground = Path("ground.asc")
    ground.write_text(ground.read_text().replace("100 100 100 100 100 100", "10 20 40 30 60 50"))
    heights = corridor().layer("elevation")
    assert heights.dtype == np.float32
    assert_array_equal(heights, [[10, 20, 40, 30, 60, 50]])


def test_the_light_holds_each_cell_at_each_time() -> None:
    light = corridor().light()
    assert light.times[0] == np.datetime64("2029-08-30T12:33:20")
    assert_allclose(light, [[LIGHT_W_M2]] * len(light.times))


def test_the_map_of_risk_agrees_with_the_answer_for_each_cell() -> None:
    mission = corridor()
    risks = [mission.risk(at=(36180 + 360 * column, 71820)).risk for column in range(6)]
    assert risks[0] > 0.2 and risks[-1] == 0
    assert_allclose(mission.layer("recovery-risk"), 100 * np.array([risks]), rtol=1e-4)


def test_an_array_outlives_its_mission_and_may_be_changed() -> None:
    light = corridor().light()[0]
    gc.collect()
    corridor().layer("elevation")
    light += 1
    assert_allclose(light, [np.add(LIGHT_W_M2, 1)])
