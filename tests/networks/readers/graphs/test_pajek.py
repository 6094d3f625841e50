import pytest

from wmm_dash import InputError


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ("*Arcs\n1 2 c Blue\n*Edges\n2 3 0,5 w 2", {"12": 1, "23": 0.5, "32": 0.5}),
        ("*arcslist\n1 2 3\n2\n*EDGESLIST\n2 3", {"12": 1, "13": 1, "23": 1, "32": 1}),
        ('*Arcs :1 "likes"\n1 2\n% note\n*Arcs :2 "helps"\n2 3', {"12": 1, "23": 1}),
        ("*Matrix\n0 2\n0 0 0 0\n1 0 0", {"12": 2, "31": 1}),
    ],
)
def test_sections_of_every_kind_combine(links, sections, expected):
    assert links(f"*Vertices 3\n{sections}") == {tuple(pair): value for pair, value in expected.items()}


def test_a_two_mode_matrix_joins_the_first_kind_to_the_second(links):
    assert links("*Vertices 3 1\n*Matrix\n0 4") == {("1", "3"): 4, ("3", "1"): 4}


def test_a_project_gives_its_first_network_with_partitions_and_vectors(read):
    network = read(
        "*Network one\n*Vertices 2\n*Edges\n1 2\n*Network two\n*Vertices 3\n*Arcs\n1 3\n"
        "*Partition party\n*Vertices 2\n1\n2\n*Vector view\n*Vertices 2\n0.1\n0.9\n"
        "*Vector other\n*Vertices 3\n1\n2\n3\n*Cluster some\n1\n"
    )
    assert {name: list(values) for name, values in network.attributes.items()} == {
        "party": [1, 2],
        "view": [0.1, 0.9],
    }
    assert not network.directed


@pytest.mark.parametrize(
    ("sections", "problem"),
    [
        ("*Arcs\n1 3", '"3" is not a node number from 1 to 2'),
        ("*Arcs\n1", "two vertices"),
        ("1 a\n1 b", "listed twice"),
        ('1 a\n2 "b', "never closed"),
        ("*Matrix\n0 1 1 0 1", "more values"),
        ("\n*Events", "cannot be read"),
    ],
)
def test_a_fault_is_reported_with_its_line(read, sections, problem):
    with pytest.raises(InputError, match=f"line 3: .*{problem}"):
        read(f"*Vertices 2\n{sections}")
