import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of benchmark files (tsplib/, ...), which the repository does not ship."""
    folder = os.environ.get("SURVNET_DATA_DIR")
    if not folder:
        pytest.skip("needs the benchmark files: set SURVNET_DATA_DIR to their folder")
    if not Path(folder).is_dir():
        pytest.fail(f"SURVNET_DATA_DIR is {folder}, which is not a folder")
    return Path(folder).resolve()
