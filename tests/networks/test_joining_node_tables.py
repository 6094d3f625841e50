import numpy as np
import pytest

from tests.networks.readers.writers import zipped
from wmm_dash import Network, read_network
from wmm_dash.common.errors import InputError
from wmm_dash.networks.node_table import with_node_table
from wmm_dash.networks.readers import read_node_table

SIZE = 12
VALUES = [f"0.{number + 10}" for number in range(SIZE)]
EDGES = "# source, target\n0,1\n1,3\n"
NODES = "# index, name, leaning\n0,Ada,0.1\n1,Ben,0.4\n2,Cleo,0.5\n3,Dev,0.8\n"


def joined(labels, **columns):
    network = Network.from_scipy(1 - np.eye(SIZE), labels=labels)
    table = {key: np.array([str(cell) for cell in cells], object) for key, cells in columns.items()}
    return with_node_table(network, table, "t.csv")


@pytest.mark.parametrize("key", ["id", "who"])
@pytest.mark.parametrize(("labels", "first"), [(None, 1), (range(SIZE), 1), (range(1, SIZE + 1), 0)])
def test_ids_that_count_from_the_other_start_are_not_shifted(labels, first, key):
    network = joined(labels, **{key: range(first, SIZE + first)[::-1]}, x=VALUES[::-1])
    assert list(network.attributes["x"]) == VALUES
    assert f"ids count from {first}" in network.notes[-1]


def test_some_ids_from_1_are_enough_only_where_nodes_have_no_labels():
    assert list(joined(None, id=[1, SIZE], x="ab").attributes["x"]) == ["a", *[""] * 10, "b"]
    assert list(joined(range(SIZE), id=[1, SIZE], x="ab").attributes["x"]) == ["", "a", *[""] * 10]


@pytest.mark.parametrize("others", [{}, {"vote": [0, 1] * 6}, {"name": "abcdefghijkl"}])
@pytest.mark.parametrize("values", [VALUES, list("011010011101")])
def test_rows_without_a_key_go_to_numbered_nodes_in_order(others, values):
    network = joined(None, **others, x=values)
    assert list(network.attributes["x"]) == values
    assert "in node order" in network.notes[-1]


@pytest.mark.parametrize(("labels", "values"), [(None, VALUES[1:]), (list("abcdefghijkl"), VALUES)])
def test_values_alone_are_refused_if_too_few_or_for_named_nodes(labels, values):
    with pytest.raises(InputError, match="needs a column of nodes"):
        joined(labels, x=values)


@pytest.fixture
def archive(tmp_path):
    def archive(nodes, links="edges.csv"):
        (tmp_path / "net.zip").write_bytes(zipped({links: EDGES, "nodes.csv": nodes}))
        return tmp_path / "net.zip"

    return archive


@pytest.mark.parametrize("links", ["edges.csv", "ties.csv"])
def test_a_zip_gives_names_attributes_and_nodes_without_links(archive, links):
    path = archive(NODES, links)
    network = read_network(path)
    assert list(network.labels) == ["Ada", "Ben", "Dev", "Cleo"]
    assert list(network.out_degrees) == [1, 2, 1, 0]
    assert {key: list(cells) for key, cells in network.attributes.items()} == {
        "leaning": ["0.1", "0.4", "0.8", "0.5"],
        "id": ["0", "1", "3", "2"],
    }
    assert list(read_node_table(path)) == ["index", "name", "leaning"]


@pytest.mark.parametrize("names", ["aabc", "1234"])
def test_names_that_repeat_or_are_numbers_stay_an_attribute(archive, names):
    network = read_network(archive("index,name\n" + "".join(f"{i},{n}\n" for i, n in enumerate(names))))
    assert list(network.labels) == ["0", "1", "3", "2"]
    assert list(network.attributes["name"]) == [names[i] for i in (0, 1, 3, 2)]


@pytest.mark.parametrize("nodes", ["", "id,x\na,1\nb,2\n", "id,x\n0,1\n0,2\n", "%PDF-1.4"])
def test_a_useless_table_in_a_zip_costs_only_a_note(archive, nodes):
    network = read_network(archive(nodes))
    assert list(network.labels) == ["0", "1", "3"]
    assert "not used" in network.notes[-1]
