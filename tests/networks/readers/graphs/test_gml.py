import pytest

from wmm_dash import InputError


def gml(first="", second="", edges="edge [ source 1 target 2 ]"):
    return f"graph [\nnode [ id 1 {first} ]\nnode [ id 2 {second} ]\n{edges}\n]"


def test_unique_labels_name_the_nodes_and_the_id_is_kept(read):
    network = read(gml('label "A &amp; [B] #1"', 'label "&#233;"'))
    assert list(network.labels) == ["A & [B] #1", "é"]
    assert list(network.attributes["id"]) == ["1", "2"]


def test_shared_labels_stay_an_attribute(read):
    network = read(gml('label "A"', 'label "A"'))
    assert list(network.labels) == ["1", "2"]
    assert list(network.attributes["label"]) == ["A", "A"]


@pytest.mark.parametrize("value", ["left", "00501", "123456789012345678"])
def test_words_and_codes_stay_text(read, value):
    assert list(read(gml(f'kind "{value}"')).attributes["kind"]) == [value, None]


def test_igraphs_preamble_and_names_are_understood(links):
    assert ("a", "b") in links('Creator "igraph"\nVersion 1\n# note\n' + gml('name "a"', 'name "b"'))


def test_each_edge_can_have_its_own_direction(links):
    edges = "edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 directed 0 ] node [ id 3 ]"
    assert set(links(gml(edges=edges))) == {("1", "2"), ("2", "3"), ("3", "2")}


def test_only_the_first_graph_is_read(read):
    assert "Read the first of the file's 2 graphs." in read(gml() + gml()).notes


@pytest.mark.parametrize(
    ("edges", "problem"),
    [
        ("edge [ source 1 target 9 ]", '"9", which is the id of no node'),
        ("edge [ source 1 ]", "no target"),
        ("edge [ source 1 target ]", "has no value"),
        ("node [ id 2 ]", 'two nodes have the id "2"'),
        ("node [ ]", "no id"),
        ('node [ label "a ]', "never closed"),
    ],
)
def test_a_fault_is_reported_with_its_line(read, edges, problem):
    with pytest.raises(InputError, match=f"line 4: .*{problem}"):
        read(gml(edges=edges))
