from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from wmm_dash.networks.catalogue import Catalogue
from wmm_dash.studies.scheduling import compute_cells, open_folders


@contextmanager
def one_thread():
    with ThreadPoolExecutor(1) as executor:
        yield executor, 1


@pytest.fixture
def finished(tmp_path):
    """Runs a study in this process and returns its folder."""

    def finished(study, out="out", catalogue=None):
        [folder] = open_folders([study], tmp_path / out)
        compute_cells([folder], catalogue or Catalogue(any_path=True), one_thread(), lambda progress: None)
        return folder

    return finished
