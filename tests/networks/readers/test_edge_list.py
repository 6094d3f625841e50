import csv
import io

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wmm_dash.common.errors import InputError

CLEAN = "source,target,weight\nZoë,Bo Li,1.5\nBo Li,NA,2\nNA,Zoë,0.25\nnull,NA,4\n"
EDGES = {("Zoë", "Bo Li"): 1.5, ("Bo Li", "NA"): 2, ("NA", "Zoë"): 0.25, ("null", "NA"): 4}
SAVED = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "one stray byte": CLEAN.encode().replace("ë".encode(), b"\xeb", 1),
    "one decomposed accent": CLEAN.replace("ë", "e\u0308", 1),
    "one no-break space": CLEAN.replace("Bo Li", "Bo\xa0Li", 1),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace("Bo Li", '"Bo Li"').replace(",", "   "),
    "spaces and decimal commas": CLEAN.replace("Bo Li", '"Bo Li"').replace(",", " ").replace(".", ","),
    "padding": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.strip(),
    "capitals": CLEAN.replace("source,target,weight", "SOURCE,Target,WEIGHT"),
    "blank rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "title": "Who talks to whom\n\n" + CLEAN,
    "padded title": "Survey, 2020,\nwave 2,,\n" + CLEAN,
    "title with header words": "Links,from,A,to,B\n" + CLEAN,
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments": "# made by hand\n" + CLEAN + "# the end\n",
    "no header": CLEAN.partition("\n")[2],
    "unknown header": CLEAN.replace("source,target,weight", "wer,wen,Anrufe"),
    "unnamed index": "".join(f"{i - 1 if i else ''},{row}\n" for i, row in enumerate(CLEAN.splitlines())),
    "R's index": "".join(f"{f'{i},' if i else ''}{row}\n" for i, row in enumerate(CLEAN.splitlines())),
    "other order": "".join(",".join(row.split(",")[::-1]) + "\n" for row in CLEAN.splitlines()),
}


def both_ways(edges):
    return edges | {(b, a): weight for (a, b), weight in edges.items()}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_same_network(links, form):
    assert links(SAVED[form]) == both_ways(EDGES)


@pytest.mark.parametrize(
    ("form", "note"),
    [("cp1252", "Windows-1252"), ("title", "Skipped line 1"), ("decimal commas", "decimal commas")],
)
def test_guesses_are_noted(read, form, note):
    assert note in " ".join(read(SAVED[form]).notes)


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("1 2", "1>2"),
        ("a,b", "a>b"),
        ("a b\nc d\n", "a>b c>d"),
        ("u v\nv w\n", "u>v v>w"),
        ("n1,n2\nn2,n3\n", "n1>n2 n2>n3"),
        ("source,sink\nsink,a\n", "source>sink sink>a"),
        ("node1,node2\na,b\n", "a>b"),
        ("person,friend\nann,bo\nbo,cy\n", "ann>bo bo>cy"),
        ("left,right\n1,2\n2,3\n", "1>2 2>3"),
        (",0,1\n0,5,6\n1,6,7\n", "5>6 6>7"),
        ("Unnamed: 0,from,to\n4,a,b\n9,b,c\n", "a>b b>c"),
        ("X,from,to\n1,a,b\n2,b,c\n", "a>b b>c"),
        ("t i j\n20 1 2\n40 2 3\n", "1>2 2>3"),
        ("from,to,tags\na,b,x;y\nb,c,x;z\n", "a>b b>c"),
        ("V1,V2\na,b\n", "a>b"),
        ("node1,node2\nnode3,node4\n", "node1>node2 node3>node4"),
        ("0,1\n5,6\n", "0>1 5>6"),
        ("My network\n1 2\n2 3\n", "1>2 2>3"),
        ("Friends, by year\n1 2\n2 3\n", "1>2 2>3"),
        ("1 2 1\n2 3 1\n3 1 1\n", "1>2 2>3 3>1"),
        ("1\t2\n2 3\n3\t4\n", "1>2 2>3 3>4"),
        ("a\t\tb\nb\t\tc\n", "a>b b>c"),
        ("1 2 # first\n#2 9\n2 3\n", "1>2 2>3"),
        ("#a,#b\n#b,#c\n", "#a>#b #b>#c"),
        ("source,target\nann,bo\n#metoo,ann\n", "ann>bo #metoo>ann"),
        ("ann,bo,friend\nbo,cy,colleague\n", "ann>bo bo>cy"),
        ("007 7\n7 07\n", "007>7 7>07"),
        ("123456789012345678 123456789012345679\n", "123456789012345678>123456789012345679"),
        ("1,2.0\n2,3.0\n", "1>2 2>3"),
        ("1.000000000000000000e+00 2.000000000000000000e+01\n", "1>20"),
        ("3\n1 2\n2 3\n", "1>2 2>3"),
        ("3 3 2\n1 2\n2 3\n", "1>2 2>3"),
        ("3 4\n1 2\n2 3\n3 1\n2 1\n", "1>2 2>3 3>1 2>1"),
        ("3 2\n1 2\n3 1\n", "3>2 1>2 3>1"),
        ("0 1 {}\n1 2 {}\n", "0>1 1>2"),
    ],
)
def test_small_files_give_the_pairs_they_list(links, text, pairs):
    assert links(text, direction="directed") == {tuple(pair.split(">")): 1 for pair in pairs.split()}


def test_numbered_nodes_are_in_numerical_order_and_named_ones_as_they_appear(read):
    assert list(read("10 2\n2 1\n").labels) == ["1", "2", "10"]
    assert list(read("z a\na m\n").labels) == ["z", "a", "m"]


def test_the_two_sides_of_a_konect_bipartite_network_stay_apart(read):
    assert list(read("% bip unweighted\n1 1\n1 2\n").labels) == ["left 1", "right 1", "right 2"]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_networkx_dictionaries_give_weights(links, delimiter):
    graph = nx.DiGraph([(0, 1, {"kind": "a, b", "weight": 0.5}), (1, 2, {}), (2, 0, {"weight": 3, "x": 7})])
    text = "\n".join(nx.generate_edgelist(graph, delimiter))
    assert links(text) == both_ways({("0", "1"): 0.5, ("1", "2"): 1, ("2", "0"): 3})
    assert links(text, weight="x")["2", "0"] == 7


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ('a,b,"1,234.5"\nb,c,2\n', 1234.5),
        ("a;b;1.234,5\nb;c;2\n", 1234.5),
        ("a;b;1,234\nb;c;2\n", 1.234),
        ("a\tb\t1,234\nb\tc\t0,5\n", 1.234),
        ("a;b;1 234,5\nb;c;2\n", 1234.5),
        ("a b 1e-3\nb c 2\n", 0.001),
        ("a b {'weight': np.float64(0.1)}\n", 0.1),
    ],
)
def test_numbers_are_read_as_they_were_meant(links, text, weight):
    assert links(text)["a", "b"] == weight


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,weight\n\na,b,1\nb,c,n/a\n", 'line 4: weight "n/a" is not a number'),
        ("a,b,n/a\nb,c,1\nc,d,2\n", 'line 1: weight "n/a" is not a number'),
        ("1 2 1\n2 3 inf\n", 'line 2: weight "inf" is not a number'),
        ('from,to,weight\n"a\nb",c,1\nc,d,x\n', 'line 4: weight "x"'),
        ("1 2 1\n2 3 1\n3 4", "line 3: the weight is missing"),
        ("1 2\n2 3\n3", "line 3: a link needs two nodes"),
        ("from,to\na,b\n,c\n", "line 3: a link needs two nodes"),
        ("from,to\na,b\nSmith, J,c\n", "line 3: this row has 3 columns"),
        ("from,to,weight\n1,2,0,5\n2,3,1,5\n", "line 2: this row has 4 columns"),
        ('from,to\na,b\nb,"c\n', "line 3: a quotation mark is never closed"),
        ('a,b,"1,234"\nb,c,2\n', 'line 1: weight "1,234" could mean 1234 or 1.234'),
        ("a;b;0,5\nb;c;0.5\n", "line 2: .* different decimal mark"),
        ("1.23457E+17,5\n5,6\n", "line 1: the id .* has been rounded"),
        ("from,to\na,b\nfrom,to\nb,c\n", "line 3: the header is repeated"),
        ("0 1 {'weight': 2}\n1 2 {'weight': 0.2", "line 2: the dictionary is not closed"),
        ("0 1 {'weight': len('ab')}\n", "line 1: weight .* is not a number"),
        ("# Nodes: 4 Edges: 3\n1 2\n2 3", "line 3: the file is cut off"),
        ("1 2\n2 3\0\n", "line 2: there is a zero byte"),
        ("", "is empty"),
        (" \n\n", "is empty"),
        ("\ufeff", "is empty"),
        ("# nothing\n", "no links"),
        ("source,target\n", "no links"),
    ],
)
def test_a_fault_is_reported_with_its_file_and_line(read, text, message):
    with pytest.raises(InputError, match=f"^edges.csv.*{message}"):
        read(text)


def test_fewer_links_than_a_comment_promises_are_noted(read):
    assert "may be cut off" in " ".join(read("% sym unweighted\n% 3 4 4\n1 2\n2 3\n").notes)


def test_a_file_longer_than_every_buffer_is_read_whole(read):
    count = 70_000
    network = read("".join(f"person-é{i},person-é{i + 1},{i + 1}\r\n" for i in range(count)))
    assert (network.size, network.links) == (count + 1, 2 * count)
    assert network.weights.sum() == count * (count + 1)


NAMES = st.text("ab0 ,;\t\"'é", min_size=1, max_size=12).map(lambda name: f"<{name}>")


@given(
    st.dictionaries(st.tuples(NAMES, NAMES), st.floats(1e-9, 1e9), min_size=1, max_size=8),
    st.sampled_from(",;\t "),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
)
def test_what_the_csv_module_writes_is_read_back_exactly(links, edges, delimiter, quoting):
    text = io.StringIO()
    rows = [("source", "target", "weight"), *((*pair, weight) for pair, weight in edges.items())]
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    assert links(text.getvalue(), direction="directed") == edges
