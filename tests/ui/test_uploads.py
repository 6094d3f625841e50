import base64

import pytest

import wmm_dash as wmm
from wmm_dash.ui.uploads import Uploads


def piece(data, offset=0, size=None, name="../a.csv"):
    return {"name": name, "size": size or len(data), "offset": offset, "data": base64.b64encode(data)}


def test_pieces_are_joined_and_closing_deletes_them():
    uploads, files = Uploads(), []
    for part in (piece(b"1,2\n", size=8), piece(b"2,3\n", offset=4, size=8)):
        uploads.receive(part, lambda *file: files.append(file))
    [(name, _, path)] = files
    assert (name, path.read_bytes()) == ("a.csv", b"1,2\n2,3\n")
    uploads.close()
    assert not path.parent.exists()


@pytest.mark.parametrize("part", [piece(b"x", size=11), piece(b"x" * 11, size=5)])
def test_the_limit_holds_whatever_size_the_browser_states(part):
    with pytest.raises(wmm.InputError, match="upload limit"):
        Uploads(limit=10).receive(part, print)
