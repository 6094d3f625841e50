import pytest

from wmm_dash import InputError


def graphml(content='<edge source="a" target="b"/>', keys=""):
    return f'<graphml>{keys}<graph edgedefault="undirected">{content}</graph></graphml>'


def test_graphml_obeys_defaults_and_the_direction_of_each_edge(read, links):
    text = graphml(
        '<node id="a"><data key="s">1</data></node><node id="b"/><node id="c"/>'
        '<edge source="a" target="b" directed="true"/>'
        '<edge source="b" target="c"><data key="w">2</data></edge>',
        '<key id="w" for="edge" attr.name="weight"><default>3</default></key>'
        '<key id="s" for="node" attr.name="side"><default>0.5</default></key>',
    )
    assert links(text) == {("a", "b"): 3, ("b", "c"): 2, ("c", "b"): 2}
    assert list(read(text).attributes["side"]) == [1, 0.5, 0.5]


def test_gexf_obeys_defaults_and_the_direction_of_each_edge(read, links):
    text = """<gexf><graph defaultedgetype="directed">
    <attributes class="node"><attribute id="0" title="side"><default>l</default></attribute></attributes>
    <attributes class="edge"><attribute id="0" title="calls"><default>4</default></attribute></attributes>
    <edges><edge source="a" target="b"/><edge source="b" target="c" type="mutual">
    <attvalues><attvalue for="0" value="2"/></attvalues></edge></edges></graph></gexf>"""
    assert links(text) == {("a", "b"): 4, ("b", "c"): 2, ("c", "b"): 2}
    assert list(read(text).attributes["side"]) == ["l"] * 3


def test_yed_labels_and_groups_are_read(read):
    drawn = '<data key="d6"><y:ShapeNode><y:NodeLabel>{}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>'
    network = read(
        graphml(
            f'<node id="n0">{drawn.format("Team")}<graph><node id="n0::n0">{drawn.format("Ann")}</node>'
            '</graph></node><edge source="n0" target="n0::n0"/>',
            '<key id="d6" for="node" yfiles.type="nodegraphics"/>',
        )
    )
    assert set(network.labels) == {"Team", "Ann"}
    assert list(network.attributes) == ["id"]


@pytest.mark.parametrize(("encoding", "name"), [("Shift_JIS", "東京"), ("KOI8-R", "Юля"), ("UTF-16", "é")])
def test_the_declared_encoding_is_used(read, encoding, name):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + graphml(f'<edge source="{name}" target="b"/>')
    assert read(text.encode(encoding)).labels[0] == name


@pytest.mark.parametrize("root", ["graphml", "gexf"])
@pytest.mark.parametrize("entity", ['a "text"', 'a SYSTEM "other.txt"', '% a "text"'])
def test_entity_declarations_are_refused(read, root, entity):
    with pytest.raises(InputError, match=r"line 2: XML entities .* not expanded"):
        read(f"<!DOCTYPE {root} [\n<!ENTITY {entity}>]><{root}>&a;</{root}>")


def test_a_doctype_without_declarations_is_harmless(read):
    assert read('<!-- saved --><!DOCTYPE graphml SYSTEM "graphml.dtd">' + graphml()).size == 2


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (graphml("\n<hyperedge/>"), "line 2: hyperedges"),
        ("\n" + graphml("\n<node>"), "line 3: the XML is damaged"),
        ('<?xml version="1.0" encoding="morse"?>' + graphml(), '"morse" is unknown'),
    ],
)
def test_a_fault_is_named(read, text, problem):
    with pytest.raises(InputError, match=problem):
        read(text)
