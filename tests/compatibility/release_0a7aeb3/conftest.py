import shutil
from pathlib import Path

import pytest

from tests.compatibility.support import NETWORK


@pytest.fixture(autouse=True)
def _in_the_users_folder(tmp_path, monkeypatch):
    """Each program runs in a copy of the folder that the release left."""
    shutil.copytree(Path(__file__).parent / "stored", tmp_path, dirs_exist_ok=True)
    shutil.copy(NETWORK, tmp_path)
    monkeypatch.chdir(tmp_path)
