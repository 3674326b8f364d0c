"""The folder of survnet's caches. It can be deleted at any time."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    return Path(os.environ.get("SURVNET_CACHE_DIR") or platformdirs.user_cache_dir("survnet"))
