import errno
import os
import shutil

import pytest

import wmm_dash as wmm
from wmm_dash.cli import main
from wmm_dash.networks.published import PUBLISHED


@pytest.mark.parametrize(("name", "nodes"), [("caltech", 762), ("bowdoin", 2250), ("georgetown", 9388)])
def test_the_facebook_networks_work_by_name_from_the_data_folder(published_data, monkeypatch, name, nodes):
    monkeypatch.setenv("WMM_DATA_DIR", str(published_data))
    assert wmm.generate(name).size == nodes


def test_one_command_downloads_them_and_then_they_work_by_name(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("WMM_DOWNLOAD_URL", mirror)
    monkeypatch.setenv("WMM_CACHE_DIR", str(tmp_path))
    with pytest.raises(
        wmm.InputError, match=r"wmm-dash download caltech.*put Caltech36\.mat in the data folder"
    ):
        wmm.generate("caltech")
    assert main(["download", "all"]) == 0
    assert len(list(tmp_path.iterdir())) == 3
    assert wmm.generate("caltech").size == 762


def test_a_download_with_the_wrong_checksum_is_discarded(mirror, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("WMM_DOWNLOAD_URL", mirror)
    monkeypatch.setitem(PUBLISHED, "caltech", PUBLISHED["caltech"]._replace(sha256="0" * 64))
    assert main(["download", "caltech", "--data-dir", str(tmp_path)]) == 2
    assert "checksum is wrong" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_offline_the_message_says_which_file_to_put_where(capsys):
    assert main(["download", "bowdoin"]) == 2
    assert "/Bowdoin47.mat and put it in the data folder (--data-dir" in capsys.readouterr().err


def test_a_read_only_data_folder_sends_the_download_to_the_cache(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("WMM_DOWNLOAD_URL", mirror)
    monkeypatch.setenv("WMM_CACHE_DIR", str(tmp_path / "cache"))
    (data := tmp_path / "data").mkdir(0o555)
    access = os.access  # root may write anywhere, so the answer is given here
    monkeypatch.setattr(os, "access", lambda path, mode: path != data and access(path, mode))
    assert main(["download", "caltech", "--data-dir", str(data)]) == 0
    assert [path.parent.name for path in tmp_path.rglob("*.mat")] == ["cache"]


def test_a_full_data_folder_is_named(mirror, tmp_path, monkeypatch, capsys):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setenv("WMM_DOWNLOAD_URL", mirror)
    monkeypatch.setattr(shutil, "move", full)
    assert main(["download", "caltech", "--data-dir", str(tmp_path)]) == 2
    assert "Caltech36.mat could not be stored: No space left" in capsys.readouterr().err
