import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def published_data():
    """The folder of real networks, which belong to their publishers and are not in the repository."""
    folder = Path(os.environ.get("WMM_TEST_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "manifest.tsv").is_file():
        reason = "the published networks are absent; point WMM_TEST_DATA at them (see docs/development.md)"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session", autouse=True)
def _no_settings_from_the_shell():
    for name in [name for name in os.environ if name.startswith("WMM_") and name != "WMM_TEST_DATA"]:
        del os.environ[name]
