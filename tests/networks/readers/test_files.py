import csv
import gzip
import io
import pickle
import subprocess
import sys
import zipfile
from contextlib import suppress
from inspect import signature

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import loadmat, savemat

from wmm_dash.errors import InputError
from wmm_dash.networks.readers import READ_OPTIONS, limits, read_network

EDGES = b"1 2\n2 3\n"


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def mat(**options):
    stream = io.BytesIO()
    savemat(stream, {"A": sparse.csc_array(1 - np.eye(3)), "x": [1.0, 2, 3]}, **options)
    # The header holds the time of writing.
    return stream.getvalue() if "format" in options else b"MATLAB 5.0".ljust(116) + stream.getvalue()[116:]


@pytest.mark.parametrize(
    "name",
    [
        "facebook100/Caltech36.mat",
        "facebook100/Bowdoin47.mat",
        "facebook100/Georgetown15.mat",
        "followers/us-politics-2019.csv.gz",
        "published/ca-GrQc.txt",
        "published/p2p-Gnutella04.txt.gz",
        "published/out.moreno_highschool_highschool",
        "published/fb-pages-food.edges",
        "published/asoiaf-book1-edges.csv",
        "published/congress.edgelist",
    ],
)
def test_published_files_have_the_nodes_and_links_in_the_manifest(published_data, name):
    with (published_data / "manifest.tsv").open(encoding="utf-8") as stream:
        row = next(row for row in csv.DictReader(stream, delimiter="\t") if row["file"] == name)
    network = read_network(published_data / name)
    assert (network.size, network.links) == (int(row["nodes"]), int(row["links"]))
    assert network.weighted == any(word in name for word in ("moreno", "asoiaf", "congress"))


@pytest.mark.parametrize(
    ("name", "separator", "skip", "column"),
    [
        ("out.moreno_highschool_highschool", " ", 2, 2),
        ("asoiaf-book1-edges.csv", ",", 1, 3),
        ("congress.edgelist", " ", 0, 3),
    ],
)
def test_published_weights_are_exact(published_data, links, name, separator, skip, column):
    path = published_data / "published" / name
    rows = [line.strip(" }").split(separator) for line in path.read_text().splitlines()[skip:]]
    assert {(row[0], row[1]): float(row[column]) for row in rows}.items() <= links(path.read_bytes()).items()


def test_facebook100_agrees_with_scipy(published_data):
    path = published_data / "facebook100" / "Caltech36.mat"
    network, expected = read_network(path), loadmat(path, spmatrix=False)
    assert (network.to_scipy() != expected["A"]).nnz == 0
    np.testing.assert_array_equal(np.column_stack(list(network.attributes.values())), expected["local_info"])
    assert read_network(path, largest_component=True).size == 762


def test_a_published_signed_network_needs_a_decision(published_data):
    path = published_data / "published" / "soc-sign-bitcoinalpha.csv.gz"
    with pytest.raises(InputError, match="1,536 negative weights"):
        read_network(path)
    positive, unweighted = read_network(path, drop_negative=True), read_network(path, weight="none")
    assert positive.size == unweighted.size == 3783
    assert unweighted.links - positive.links == 1536
    assert positive.weights.max() == 10


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(EDGES),
        zipped({"net.txt": EDGES, "README.txt": "About", "__MACOSX/._net.txt": "x"}),
        zipped({"data/nodes.csv": "id\n1\n", "data/edges.csv.gz": gzip.compress(EDGES)}),
    ],
    ids=["gzip", "zip", "gzip in zip"],
)
def test_archives_are_unpacked(links, content):
    assert links(content) == links(EDGES)


REFUSED = {
    "several files": zipped({"a.txt": EDGES, "b.txt": EDGES}),
    "no data file": zipped({}),
    "archive is damaged or cut off": gzip.compress(EDGES)[:-5],
    "nested": gzip.compress(gzip.compress(gzip.compress(gzip.compress(EDGES)))),
    "UTF-16 text is damaged": "1 2\n2 3\n".encode("utf-16")[:-1],
    "MATLAB file is damaged or cut off": mat()[:200],
    "v7.3": b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM",
    "workbook": zipped({"[Content_Types].xml": "<Types/>"}),
    "pickle": pickle.dumps([(1, 2)]),
    "image": b"\x89PNG\r\n\x1a\n" + bytes(50),
    "binary data": bytes(range(256)),
    "GML": 'Creator "me"\ngraph\n[\nnode\n[\nid 0\n]\n]\n',
    "XML": '<?xml version="1.0"?>\n<graphml a="b">\n',
    "JSON": "[[1, 2],\n[2, 3]]",
    "Pajek": '% note\n*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n',
    "Matrix Market": "%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 1\n",
    "DL": "dl n=3\nformat=edgelist1\ndata:\n1 2\n",
    "Graphviz": "digraph G {\na -> b\n}\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(read, cause):
    with pytest.raises(InputError, match=f"^edges.csv: .*{cause}"):
        read(REFUSED[cause])


@pytest.mark.parametrize(
    "text",
    [
        "0 1 1\n1 0 0\n1 0 0\n",
        "0,2,3\n2,0,4\n3,4,0\n",
        "1 .5 .2\n.5 1 .3\n.2 .3 1\n",
        ",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
        ",a,b\na,0,1\nb,1,0\n",
        ",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n",
        "a,b,c\n0,1,1\n1,0,0\n1,0,0\n",
        "a,0,1,1\nb,1,0,0\nc,1,0,0\n",
        "from/to,a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
        "0 1 1 0\n1 0 0 1\n1 0 0 1\n",
        "0 1 2 3\n1 2\n2 3\n3\n",
        "Source,Type,Weight\na,Directed,1\nb,Directed,2\n",
        "1385982020 454 640\n1385982040 1 939\n",
        "(1, 2)\n(2, 3)\n",
        "1: 2\n2: 3\n",
        "Id,Label\n1,Ann\n2,Bo\n",
        "name,age,city\nAnn,31,Oslo\nBo,45,Rome\n",
        "x,y\n0.5,1.25\n0.75,2.5\n",
        "a pp b\na pp c\nb pp c\n",
        "one\ntwo\nthree\n",
        "This is not a network.\n",
        "Dear reader, this is a letter.\nIt has commas, as letters do.\n",
        "It was a dark night.\nThe rain fell on the roof and ran down the walls.\nNobody came.\n",
    ],
)
def test_other_tables_and_prose_are_not_taken_for_edge_lists(read, text):
    with pytest.raises(InputError, match="edge list"):
        read(text)


@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES", 1000), ("MAX_NODES", 2), ("MAX_LINKS", 999)])
def test_limits_are_enforced(read, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="limit"):
        read(gzip.compress(EDGES * 500))


def test_the_memory_limit_is_enforced(read, monkeypatch):
    monkeypatch.setenv("WMM_MAX_MEMORY_GIB", "0.001")
    with pytest.raises(InputError, match=r"reading edges\.csv needs about"):
        read(EDGES * 50_000)


def test_messages_and_names_show_no_folder(tmp_path, read):
    assert read(EDGES, name="mine.txt").name == "mine.txt"
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match=f"^{path.name}: ") as caught:
            read_network(path)
        assert str(path.parent) not in str(caught.value)


def test_options_are_checked_and_match_the_arguments(read):
    parameters = signature(read_network).parameters
    assert all(parameters[option.name].default == option.default for option in READ_OPTIONS)
    with pytest.raises(InputError, match="direction must be one of"):
        read(EDGES, direction="sideways")


def test_importing_the_package_leaves_heavy_libraries_alone(pytestconfig):
    code = "import sys, wmm_dash.networks.readers; assert not {'pandas', 'scipy.io'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=pytestconfig.rootpath)


INTACT = {
    "Gephi": b'Title\nSource;Target;Type;Weight\n"a b";c;Directed;1,5\nc;d;Undirected;2\n',
    "KONECT": b"% asym posweighted\n% 3 3 3\n1 2 1 1407470400\n2 3 2 1407470401\n3 1 5 1407470402\n",
    "networkx": b"0 1 {'weight': 0.5, 'a': 2}\n1 2 {}\n",
    "UTF-16": ",from,to\n0,a,b\n1,b,c\n".encode("utf-16"),
    "gzip": gzip.compress(EDGES, mtime=0),
    "zip": zipped({"net.txt": EDGES}),
    "v4": mat(format="4"),
    "v6": mat(),
    "v7": mat(do_compression=True),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", INTACT)
@settings(max_examples=50)
@given(data=st.data())
def test_a_cut_or_mutated_file_gives_a_sound_network_or_a_message(read, kind, data):
    content = bytearray(INTACT[kind])
    byte = st.sampled_from(b'\n\t ,;"#{-0') | st.integers(0, 255)
    for place, value in data.draw(st.lists(st.tuples(st.integers(0, len(content) - 1), byte), max_size=4)):
        content[place] = value
    with suppress(InputError):
        matrix = read(content[: data.draw(st.none() | st.integers(0, len(content)))]).to_scipy()
        matrix.check_format(full_check=True)
        assert matrix.has_canonical_format
        assert ((matrix.data > 0) & np.isfinite(matrix.data)).all()
