import gc
import os
from pathlib import Path

import pytest

# Tests are of the machine code, also in the commands that they start. test_cold_start.py
# compares plain Python with it.
os.environ["SURVNET_ALWAYS_COMPILE"] = "1"

# With the default threshold, a tenth of the compiler's time goes to collecting garbage.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """The longest tests go first, or one worker would end with them while the other idles."""
    items.sort(key=lambda item: item.path.name != "test_reruns.py")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of benchmark files (tsplib/, ...), which the repository does not ship."""
    folder = os.environ.get("SURVNET_DATA_DIR")
    if not folder:
        pytest.skip("needs the benchmark files: set SURVNET_DATA_DIR to their folder")
    if not Path(folder).is_dir():
        pytest.fail(f"SURVNET_DATA_DIR is {folder}, which is not a folder")
    return Path(folder).resolve()
