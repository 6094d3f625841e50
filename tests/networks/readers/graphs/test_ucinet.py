import pytest

from wmm_dash import InputError

PATH = {("a", "b"): 2, ("b", "a"): 2, ("b", "c"): 1, ("c", "b"): 1}


@pytest.mark.parametrize(
    "text",
    [
        "DL N = 3\nLABELS:\na,b,c\nDATA: 0 2 0 2 0 1 0 1 0",
        "dl n 3, diagonal = absent\nlabels:\na b c\ndata:\n2 0\n2 1\n0 1",
        "dl nr=3 nc=3\nrow labels:\na\nb\nc\ncolumn labels:\nc\nb\na\ndata:\n0 2 0\n1 0 2\n0 1 0",
        "dl n=3 format=fullmatrix\nlabels embedded\ndata:\na b c\nb 2 0 1\na 0 2 0\nc 0 1 0",
        "dl n=3 format=lowerhalf\nlabels:\na b c\ndata:\n0\n2 0\n0 1 0",
        "dl n=3 format=upperhalf diagonal absent\nlabels:\na b c\ndata:\n2 0\n1",
        "dl\nformat = edgelist1\nn = 3\nlabels:\na,b,c\ndata:\n1 2 2\n2 1 2\n2 3\n3 2 1",
        "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 2\nb a 2\nb c\nc b",
    ],
)
def test_every_layout_gives_the_same_network(read, links, text):
    assert links(text) == PATH
    assert not read(text).directed


def test_a_node_list_gives_arcs_and_keeps_nodes_that_are_never_named(read, links):
    text = "dl n=4 format=nodelist1\nlabels embedded\ndata:\na b c\nb"
    assert links(text) == {("a", "b"): 1, ("a", "c"): 1}
    assert read(text).size == 4


def test_labels_with_spaces_need_no_quotes_between_commas(read):
    assert list(read("dl n=2\nlabels:\nAnn Lee, Bo\ndata:\n0 1 1 0").labels) == ["Ann Lee", "Bo"]


def test_stacked_matrices_are_weight_columns(links):
    text = "dl n=2 nm=2\nmatrix labels:\nlikes,helps\ndata:\n0 2\n0 0\n0 0\n3 0"
    assert links(text) == {("1", "2"): 2}
    assert links(text, weight="helps") == {("2", "1"): 3}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("dl nr=2 nc=3\ndata:\n", "2 by 3"),
        ("dl n=2\nlabels:\na b c\ndata:\n", "3 labels"),
        ("dl n=2 format=blockmatrix\ndata:\n", '"blockmatrix" cannot be read'),
        ("dl n=2 nm=999999999 format=el1\ndata:\n1 2", "too short"),
        ("dl n=2 format=el1\nlabels embedded\ndata:\na b\nb c", 'line 5: the label "c"'),
        ("dl n=2\ndata:\n0 1\n1", "line 4: the matrix has too few values"),
    ],
)
def test_a_fault_is_named(read, text, problem):
    with pytest.raises(InputError, match=problem):
        read(text)
