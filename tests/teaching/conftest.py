import pytest

from wmm_dash.teaching.room_store import RoomStore
from wmm_dash.teaching.rooms import Rooms


@pytest.fixture
def path(tmp_path):
    return tmp_path / "classes.sqlite3"


@pytest.fixture
def start(path):
    """Starts a server's rooms from the file, as often as a test likes."""
    stores = []

    def start(port=5006, file=path):
        stores.append(RoomStore(file, port))
        return Rooms(stores[-1])

    yield start
    for store in stores:
        store.close()
