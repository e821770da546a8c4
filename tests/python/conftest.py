import json
import os
import shutil
from pathlib import Path

import pytest

VERSION_1 = Path(__file__).parents[1] / "app/commands/version_1"


@pytest.fixture(autouse=True, scope="session")
def own_user_folders(tmp_path_factory: pytest.TempPathFactory) -> None:
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
        os.environ[name] = str(tmp_path_factory.mktemp(name))


@pytest.fixture(autouse=True)
def beside_a_mission(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """The working folder has mission.json: a corridor of six cells, three of them dark.

    It states the first release's assumptions, as CHANGELOG.md says.
    """
    monkeypatch.chdir(shutil.copytree(VERSION_1, tmp_path / "site"))
    file = Path("mission.json")
    mission = json.loads(file.read_text())
    mission["havens"][0]["by"] = mission["end_time"]
    mission["site"]["true_sun_distance"] = False
    mission["site"]["illumination"]["between"] = "held"
    file.write_text(json.dumps(mission))
