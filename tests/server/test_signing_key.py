import os
import stat

import pytest

from wmm_dash.server.signing_key import signing_key


@pytest.fixture
def secret(tmp_path, monkeypatch):
    monkeypatch.setenv("WMM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "cookie-secret"


def test_the_secret_is_kept_for_its_owner_only_and_differs_between_installations(secret):
    key = signing_key("a")
    assert key == signing_key("a") != signing_key("b")
    assert os.name == "nt" or stat.S_IMODE(secret.stat().st_mode) == 0o600
    secret.unlink()
    assert signing_key("a") != key


@pytest.mark.parametrize("damage", [b"", b"0f", b"\xff" * 64])
def test_a_damaged_secret_is_replaced(secret, damage):
    secret.parent.mkdir()
    secret.write_bytes(damage)
    assert signing_key("a") == signing_key("a")
    assert len(secret.read_text()) == 64


def test_a_cache_that_cannot_be_written_gives_a_drawn_secret_and_a_warning(secret, caplog):
    secret.parent.write_text("a file in the folder's place")
    assert signing_key("a") != signing_key("a")
    assert "a restart will sign everybody out" in caplog.text


def test_a_given_secret_needs_no_file(secret, monkeypatch):
    monkeypatch.setenv("WMM_COOKIE_SECRET", "given")
    assert signing_key("a") == signing_key("a") != signing_key("b")
    assert not secret.exists()
