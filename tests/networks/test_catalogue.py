import pytest

import wmm_dash as wmm
from wmm_dash.networks.catalogue import Catalogue, checksum_of


@pytest.fixture
def catalogue(tmp_path):
    for name in ("data/a.csv", "data/more/B.txt", "data/README.md", "data/.hidden/c.csv", "outside.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("1,2\n2,3\n")
    return Catalogue(tmp_path / "data")


@pytest.mark.parametrize(("name", "nodes", "links"), [("karate", 34, 156), ("lesmis", 77, 508)])
def test_bundled_networks_need_no_file(name, nodes, links):
    network = Catalogue().load(name, {}, seed=1)
    assert (network.size, network.links, network.weighted) == (nodes, links, True)


def test_the_data_folder_offers_its_network_files(catalogue):
    assert catalogue.files() == ["a.csv", "more/B.txt"]
    assert catalogue.load("more/B.txt", {}, seed=1).size == 3


def test_a_visitor_cannot_name_a_file_outside_the_menu(catalogue, tmp_path):
    for name in ("../outside.csv", str(tmp_path / "outside.csv"), ".hidden/c.csv"):
        with pytest.raises(wmm.InputError, match="there is no network or file"):
            catalogue.locate(name)


def test_a_checksum_must_match(catalogue):
    assert catalogue.locate("a.csv", checksum_of(catalogue.folder / "a.csv")) == catalogue.folder / "a.csv"
    with pytest.raises(wmm.InputError, match="its checksum differs"):
        catalogue.locate("a.csv", "0" * 64)
    with pytest.raises(wmm.InputError, match=r'needs the file "gone\.csv"'):
        catalogue.locate("gone.csv", "0" * 64)
