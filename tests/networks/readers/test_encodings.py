from itertools import pairwise

import pytest

from tests.networks.readers.writers import xlsx
from wmm_dash import Scenario
from wmm_dash.common.errors import InputError, Question
from wmm_dash.networks.readers import preview_network
from wmm_dash.studies.study import Study
from wmm_dash.teaching.lesson_files import read_lesson

RUSSIAN = "Иван Мария Пётр Ольга Сергей Анна Дмитрий Елена"
JAPANESE = "佐藤 鈴木 高橋 田中 さくら ケン 渡辺 伊藤"
POLISH = "Łukasz Małgorzata Paweł Michał Żaneta Anna Jędrzej Staś"
NAMES = [
    ("gbk", "张伟 王芳 李娜 刘洋 陈静 杨帆 赵磊 黄敏"),
    ("big5", "陳怡君 林志明 黃淑芬 張家豪 李雅婷 王俊傑 吳美玲 劉建宏"),
    ("shift_jis", JAPANESE),
    ("euc_jp", JAPANESE),
    ("euc_kr", "김민준 이서연 박지훈 최수아 정우진 강하은 조현우 윤지민"),
    ("cp1251", RUSSIAN),
    ("koi8_r", RUSSIAN),
    ("cp1253", "Γιώργος Μαρία Νίκος Ελένη Κώστας Σοφία Δημήτρης Άννα"),
    ("cp1255", "דוד שרה משה רחל יוסף מרים אברהם לאה"),
    ("cp1256", "محمد فاطمة أحمد ليلى خالد مريم عمر سارة"),
    ("cp1250", POLISH),
    ("iso8859-2", POLISH),
    ("cp1250", "Jiří Tomáš Kateřina Zdeněk Lukáš Věra Ondřej Dvořák"),
    ("cp1254", "Ayşe Çağla Barış Gökhan Işıl Ömer Doğan İpek"),  # noqa: RUF001
    ("mac-roman", "Zoë José Müller Søren François Åsa Íñigo João"),
]
WESTERN = (
    "Zoë José Müller Søren François Åsa Íñigo João Hélène Anaïs Benoît Lætitia Cœur Niccolò Mònica Mª Muñoz "
    "Conceição Simões Inês Bjørn Jääskeläinen Größe O’Brien “Bob” «Léa» Þórður Guðrún Seán Nestlé® £10 m² É"
)


def chain(names):
    return "source,target\n" + "".join(f"{a},{b}\n" for a, b in pairwise(names))


@pytest.mark.parametrize("count", [3, 8])
@pytest.mark.parametrize(("encoding", "names"), NAMES, ids=[encoding for encoding, _ in NAMES])
def test_names_come_out_right_at_once_or_by_a_remedy_that_shows_them(read, encoding, names, count):
    names = names.split()[:count]
    content = chain(names).encode(encoding)
    assert list(read(content, encoding=encoding).labels) == names
    try:
        readings = [read(content)]
    except Question as question:
        shown = [way for label, way in question.remedies.items() if any(name in label for name in names)]
        readings = [read(content, **way) for way in shown]
    assert names in [list(network.labels) for network in readings]


def test_western_names_need_no_question_even_alone(read):
    for names in [WESTERN.split(), *([name, "Al", "Bo"] for name in WESTERN.split())]:
        assert list(read(chain(names).encode("cp1252")).labels) == names


def test_a_stray_byte_leaves_utf8_as_it_is(read):
    content = chain(["张伟", "Michał", "Иван"]).encode() + b"a\xb3b,c\n"
    assert list(read(content).labels) == ["张伟", "Michał", "Иван", "a³b", "c"]


def test_a_clear_encoding_is_found_far_into_a_file_and_reported(tmp_path):
    names = [f"n{number}" for number in range(20_000)] + RUSSIAN.split()
    (tmp_path / "e").write_bytes(chain(names).encode("cp1251"))
    preview = preview_network(tmp_path / "e", "e")
    assert list(preview.network.labels) == names
    assert preview.encoding == "cp1251"
    assert "read as cp1251" in preview.network.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n1 "张伟"\n2 "b"\n*Edges\n1 2\n',
        'graph [ node [ id 1 label "张伟" ] node [ id 2 label "b" ] edge [ source 1 target 2 ] ]',
        '<?xml version="1.0" encoding="latin-1"?><graphml><graph edgedefault="undirected">'
        '<node id="张伟"/><node id="b"/><edge source="张伟" target="b"/></graph></graphml>',
    ],
    ids=["Pajek", "GML", "GraphML"],
)
def test_the_option_holds_for_graph_formats(read, text):
    assert list(read(text.encode("gbk"), encoding="gbk").labels) == ["张伟", "b"]


def test_a_byte_order_mark_and_a_workbook_overrule_the_option(read):
    for content in (chain(["Zoë", "张伟"]).encode("utf-16"), xlsx(Edges=[["from", "to"], ["Zoë", "张伟"]])):
        assert list(read(content, encoding="cp1251").labels) == ["Zoë", "张伟"]


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "unicode_escape", "utf-8", "ascii"])
def test_an_encoding_that_cannot_apply_is_refused(read, name):
    with pytest.raises(InputError, match=f"(?i)^edges.csv: .*{name}.*(unknown|another encoding)"):
        read(chain(["Zoë", "Al"]).encode("cp1252"), encoding=name)


def test_a_scenario_asks_about_its_node_table_in_its_own_settings(tmp_path):
    (tmp_path / "e.csv").write_bytes(chain(["张伟", "王芳"]).encode())
    (tmp_path / "n.csv").write_bytes("name,x\n王芳,1\n张伟,0\n".encode("gbk"))
    scenario = Scenario(network=str(tmp_path / "e.csv"), node_table=str(tmp_path / "n.csv"))
    with pytest.raises(Question, match=r"^n\.csv") as asked:
        scenario.load_network()
    (way,) = (way for label, way in asked.value.remedies.items() if "张伟" in label)
    assert list(scenario.replace(**way).load_network().attributes["x"]) == ["0", "1"]
    assert scenario.replace(**way).network_key != scenario.network_key


@pytest.mark.parametrize(
    "text",
    [
        'title = "小林"\n[sweep]\ns = [0.5]\n',
        "title: 小林\nstep: a\nquestion: b\nrun: s=0.5\nexplanation: c\n",
    ],
)
def test_sweeps_and_lessons_are_told_their_encoding_in_a_comment(tmp_path, text):
    def title(content):
        (tmp_path / "own").write_bytes(content)
        return (Study.from_toml(content, "own") if "[" in text else read_lesson(tmp_path / "own")).title

    with pytest.raises(InputError, match=r'^own: .*"# encoding: .*gb18030\): "小林"'):
        title(text.encode("gbk"))
    for saved_as in ("gbk", "utf-8"):
        assert title(f"# encoding: gbk\n{text}".encode(saved_as)) == "小林"
