"""The user's cache."""

import os
from pathlib import Path


def user_cache_folder() -> Path:
    """Where all commands keep what can be made again."""
    import platformdirs

    return Path(os.environ.get("IMPACTBENCH_CACHE") or platformdirs.user_cache_dir("impactbench"))
