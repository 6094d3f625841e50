import base64
import errno
from pathlib import Path

import pytest

import wmm_dash as wmm
from tests.harness import wait_until
from wmm_dash.ui.transport import uploads as uploads_module
from wmm_dash.ui.transport.messages import UploadPiece
from wmm_dash.ui.transport.uploads import Uploads


def piece(data, offset=0, size=None, name="../a.csv"):
    return UploadPiece(1, "network", name, size or len(data), offset, base64.b64encode(data).decode())


def test_pieces_are_joined_and_go_when_the_tab_has_been_closed_for_a_while(monkeypatch):
    monkeypatch.setattr(uploads_module, "_GRACE", 0)
    uploads, files = Uploads.of_tab("one"), []
    for part in (piece(b"1,2\n", size=8), piece(b"2,3\n", offset=4, size=8)):
        uploads.receive(part, lambda *file: files.append(file))
    [(name, _, path)] = files
    assert (name, path.read_bytes()) == ("a.csv", b"1,2\n2,3\n")
    assert Uploads.of_tab("another").files == {}
    uploads.release()
    wait_until(lambda: not path.parent.exists())


@pytest.mark.parametrize("part", [piece(b"x", size=2000), piece(b"x" * 2000, size=5)], ids=["stated", "sent"])
def test_the_limit_holds_whatever_size_the_browser_states(part, monkeypatch):
    monkeypatch.setenv("WMM_MAX_UPLOAD_MIB", "0.001")
    with pytest.raises(wmm.InputError, match="upload limit"):
        Uploads().receive(part, print)


def test_a_full_disk_is_named(monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "open", full)
    with pytest.raises(wmm.InputError, match=r'could not store "a\.csv": No space left'):
        Uploads().receive(piece(b"1,2"), print)


def test_pieces_of_two_files_are_never_joined():
    uploads = Uploads()
    for name in ("a.csv", "b.csv"):
        uploads.receive(piece(b"1,2\n", size=8, name=name), print)
    with pytest.raises(wmm.InputError, match=r'part of "a\.csv" was lost'):
        uploads.receive(piece(b"2,3\n", offset=4, size=8, name="a.csv"), print)
