"""What Python may replace, and the warnings that its answers hold."""

import json
from pathlib import Path

import pytest

import sunward


def test_a_mission_is_saved_over_itself_but_no_other_file() -> None:
    mission = sunward.Mission("mission.json")
    mission.set("name", "Mine")
    mission.save("./mission.json")
    Path("other.json").write_text("{}")
    with pytest.raises(sunward.InputError, match="other.json.*overwrite=True"):
        mission.save("other.json")
    with pytest.raises(sunward.InputError, match="other.json.*overwrite"):
        mission.order(out="other.json")
    assert Path("other.json").read_text() == "{}"

    assert mission.order(out="other.json", overwrite=True).file == "other.json"
    mission.changed({"name": "Next"}).save("other.json", overwrite=True)
    assert json.loads(Path("other.json").read_text())["name"] == "Next"


def test_data_is_never_replaced() -> None:
    mission = sunward.Mission("mission.json")
    for name in ("ground.asc", "ground.prj", "irradiance/light.asc"):
        before = Path(name).read_bytes()
        with pytest.raises(sunward.InputError, match="is an input"):
            mission.save(name, overwrite=True)
        assert Path(name).read_bytes() == before
    with pytest.raises(sunward.InputError, match="is an input"):
        mission.simulate(trials=5, out="irradiance/times.csv", overwrite=True)


def test_a_table_is_replaced_until_it_is_edited() -> None:
    mission = sunward.Mission("mission.json")
    for trials in (5, 6):
        mission.simulate(trials=trials, out="trials.csv")
    assert len(Path("trials.csv").read_text().splitlines()) == 7
    Path("trials.csv").write_text("mine")
    with pytest.raises(sunward.InputError, match="overwrite"):
        mission.simulate(trials=5, out="trials.csv")


def test_answers_hold_the_warnings_of_the_file() -> None:
    content = {**json.loads(Path("mission.json").read_text()), "notes": "Ämundsen"}
    Path("old.json").write_bytes(json.dumps(content, ensure_ascii=False).encode("cp1252"))
    with pytest.warns(sunward.MissionWarning, match="not clean UTF-8") as caught:
        mission = sunward.Mission("old.json")
    doubt = str(caught[0].message)
    assert doubt in mission.plan()["warnings"]
    assert doubt in mission.changed({"name": "Next"}).risk().warnings
    assert doubt in mission.layer("slope").warnings
    assert mission.check().count(doubt) == 1
