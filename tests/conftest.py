import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")

from tests.published import DATA  # noqa: E402


@pytest.fixture
def data() -> Path:
    """The folder of published files, which are not ours to distribute."""
    if not DATA.is_dir():
        pytest.skip("the published data files are absent; set SYMREL_DATA to their folder")
    return DATA
