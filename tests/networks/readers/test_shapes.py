"""Tables of each kind that people bring: read at once, asked about, or read as the options say."""

import itertools

import numpy as np
import pandas as pd
import pytest

from tests.networks.readers.writers import xlsx
from wmm_dash.common.errors import InputError


def spelled(network):
    """Such as "a>b b>c:2 d": each link with any weight but 1, edges once, and then nodes without links."""
    matrix, labels = network.to_scipy().tocoo(), network.labels
    links = {
        (f"{labels[a]}>{labels[b]}" if network.directed else "-".join(sorted(labels[[a, b]])))
        + (f":{weight:g}" if weight != 1 else "")
        for a, b, weight in zip(matrix.row, matrix.col, matrix.data, strict=True)
    }
    return " ".join([*sorted(links), *np.delete(labels, [*matrix.row, *matrix.col])])


FRIENDS = "Eli>Ida Eli>Uma Ida>Eli Oz>Eli Oz>Ida Uma>Oz"
CLEAR = {
    "a survey": ("Pupil,Friend 1,Friend 2\nEli,Ida,Uma\nIda,Eli,\nUma,Oz,\nOz,Eli,Ida\n", FRIENDS),
    "a survey in German, with other answers": (
        "Name;Alter;1. Wahl;2. Wahl\nEli;12;Ida;Uma\nIda;13;Eli;-\nUma;12;Oz;\nOz;11;Eli;Ida\n",
        FRIENDS,
    ),
    "a form": (
        "Timestamp,Email Address,Who are you?,Whom do you ask first?,And after that?\n"
        "3/2/2025 9:01:12,e@x.org,Eli,Ida,Uma\n3/2/2025 9:01:40,i@x.org,Ida,Eli,\n"
        "3/2/2025 9:02:03,u@x.org,Uma,Oz,\n3/2/2025 9:05:55,o@x.org,Oz,Eli,Ida\n",
        FRIENDS,
    ),
    "names in one cell": ('Name,Friends\nEli,"Ida, Uma"\nIda,Eli\nUma,Oz\nOz,"Eli, Ida"\n', FRIENDS),
    "lists in one cell": ("Name,Hears\nEli,Ida;Uma\nIda,Eli\nUma,Oz\nOz,Eli;Ida\n", FRIENDS),
    "a survey in a workbook, under a title": (
        xlsx(
            Answers=[
                ["Class 7b"],
                [],
                ["Name", "First choice", "Second choice"],
                *(["Eli", "Ida", "Uma"], ["Ida", "Eli"], ["Uma", "Oz"], ["Oz", "Eli", "Ida"]),
            ]
        ),
        FRIENDS,
    ),
    "someone absent, and someone alone": (
        "Name,Pal 1,Pal 2\nEli,Ida,Uma\nIda,Eli,Oz\nUma,Eli,\nVi,,\n",
        "Eli>Ida Eli>Uma Ida>Eli Ida>Oz Uma>Eli Vi",
    ),
    "typed answers": (
        'Name,Friends\nEli,Ida and Uma\nIda,eli\nUma,Oz\nOz,"Eli, Ida & Uma"\nVi,Nobody\n',
        "Eli>Ida Eli>Uma Ida>Eli Oz>Eli Oz>Ida Oz>Uma Uma>Oz Vi",
    ),
    "Qualtrics": (
        "StartDate,Status,Progress,Q1,Q2_1,Q2_2\nStart Date,Response Type,Progress,You,Pal - 1,Pal - 2\n"
        + ",".join(['"{""ImportId"":""q""}"'] * 6)
        + "".join(f"\n2025-03-02 09:01,IP Address,100,{r}" for r in ("Eli,Ida,Uma", "Ida,Eli,", "Uma,Oz,"))
        + "\n2025-03-02 09:04,IP Address,100,Oz,Eli,Ida\n",
        FRIENDS,
    ),
    "full names with colons": (
        "A Li: B Wu, C Ng\nB Wu: C Ng\nC Ng: A Li\n",
        "A Li>B Wu A Li>C Ng B Wu>C Ng C Ng>A Li",
    ),
    "ranked choices": ("from,to,rank\na,b,1\na,c,2\nb,a,1\n", "a>b a>c b>a"),
    "a matrix after its nodes' ages": ("Name,Age,a,b,c\na,9,0,1,0\nb,8,0,0,1\nc,9,1,0,0\n", "a>b b>c c>a"),
    "a matrix with sums by other names": (
        ",a,b,c,Given\na,0,1,1,2\nb,0,0,1,1\nc,1,0,0,1\nReceived,1,1,2,\n",
        "a>b a>c b>c c>a",
    ),
    "an adjacency list": ("0 1 2 3\n1 2\n2 3\n3\n", "0-1 0-2 0-3 1-2 2-3"),
    "an adjacency list of a star": ("Eli,Ida,Uma\nIda\nUma\n", "Eli-Ida Eli-Uma"),
    "an adjacency list after a row index, almost square": (
        "0,22,14,88,77\n1,14,22,62,\n2,62,14,27,\n3,88,22,,\n4,27,62,,\n5,77,22,,\n",
        "14-22 14-62 22-77 22-88 27-62",
    ),
    "an adjacency list with colons": ("1: 2 3\n2: 3\n3: 1\n4:\n", "1>2 1>3 2>3 3>1 4"),
    "SIF": ("a pp b\na pp c\nb pp c\n", "a-b a-c b-c"),
    "contacts in Unix time": ("1385982020 454 640\n1385982040 1 939\n", "1-939 454-640"),
    "contacts with classes": (
        "20 11 12 A A\n40 11 12 A A\n40 12 13 A B\n80 11 13 A B\n100 11 12 A A\n",
        "11-12 11-13 12-13",
    ),
    "contacts with dates": ("2024-03-01,ann,bo\n2024-03-01,bo,cy\n2024-03-02,ann,bo\n", "ann-bo bo-cy"),
    "every pair": ("i,j,tie\n1,2,1\n1,3,0\n2,1,0\n2,3,1\n3,1,1\n3,2,1\n", "1>2 2>3 3>1 3>2"),
    "every pair with words": (
        "ego,alter,knows\na,b,TRUE\na,c,FALSE\nb,a,FALSE\nb,c,TRUE\nc,a,FALSE\nc,b,FALSE\n",
        "a>b b>c",
    ),
    "a header in Finnish": (
        "kuka,kenet,kertaa\nEli,Ida,2\nIda,Uma,3\nUma,Eli,1\n",
        "Eli-Ida:2 Eli-Uma Ida-Uma:3",
    ),
    "a header over numbers": ("quem,a quem\n1,2\n2,3\n", "1-2 2-3"),
    "a banner, and a column of row numbers": (
        ",,Other columns\nVertex 1,Vertex 2,ID\nEli,Ida,3\nIda,Uma,4\nUma,Oz,5\nOz,Eli,6\n",
        "Eli-Ida Eli-Oz Ida-Uma Oz-Uma",
    ),
    "every pair, with one unknown": ("i,j,tie\n1,2,1\n1,3,0\n2,1,NaN\n2,3,1\n3,1,0\n3,2,0\n", "1>2 2>3"),
    "a row of totals": ("from,to,weight\na,b,2\nb,c,3\nTotal,,5\n", "a-b:2 b-c:3"),
    "a row without a target": ("from,to\na,b\nb,c\nd,\n", "a-b b-c d"),
    "a matrix of yes and no": (",a,b,c\na,no,yes,no\nb,no,no,Yes\nc,YES,no,no\n", "a>b b>c c>a"),
    "a matrix of crosses": (";a;b;c\na;;X;\nb;;;x\nc;x;x;\n", "a>b b>c c>a c>b"),
    "a matrix with gaps": (",a,b,c\na,NA,1,0\nb,NA,NA,NA\nc,1,1,NA\n", "a>b c>a c>b"),
    "a matrix with a column of totals": (
        ",a,b,c,Total\na,0,1,1,2\nb,0,0,1,1\nc,1,0,0,1\n",
        "a>b a>c b>c c>a",
    ),
    "a matrix with totals in another language": (
        ",a,b,c,Yhteensä\na,0,1,1,2\nb,0,0,1,1\nc,1,0,0,1\nYhteensä,1,1,2,4\n",
        "a>b a>c b>c c>a",
    ),
    "an upper triangle": (",a,b,c\na,,2,0\nb,,,3\nc,,,\n", "a-b:2 b-c:3"),
    "a bare lower triangle": ("0\n1 0\n0 1 0\n1 0 1 0\n0 0 0 1 0\n", "0-1 0-3 1-2 2-3 3-4"),
    "a matrix after a column of groups": (
        "group,name,a,b,c\nx,a,0,1,0\nx,b,0,0,1\ny,c,1,0,0\n",
        "a>b b>c c>a",
    ),
}
#: The doubt, and the networks among which the user can choose.
DOUBTFUL = {
    "two relations": (
        "from,to,likes,helps\na,b,1,0\na,c,0,1\nb,a,1,0\nb,c,0,0\nc,a,0,0\nc,b,1,0\n",
        "several columns could say which are linked",
        {"a>b b>a c>b", "a>c b"},
    ),
    "every pair, with answers in unknown words": (
        "kuka,kenet,tuntee\n"
        + "".join(f"{a},{b},{'on' if a == 1 else 'ei'}\n" for a, b in itertools.permutations(range(1, 5), 2)),
        "a column of two answers could say which are linked",
        {"1>2 1>3 1>4"},
    ),
    "two questions of a survey": (
        "Pupil,Likes 1,Likes 2,Dislikes\nEli,Ida,Uma,Oz\nIda,Eli,,Uma\nUma,Oz,,\nOz,Eli,Ida,\n",
        "which columns hold the nodes",
        {FRIENDS},
    ),
    "codes in a matrix": (
        ",a,b,c\na,0,1,99\nb,1,0,1\nc,0,0,0\n",
        "99 could mean that an answer is missing",
        {"a>b b>a b>c", "a>b a>c:99 b>a b>c"},
    ),
    "0 for nobody": (
        "id,friend1,friend2\n1,2,3\n2,1,0\n3,4,1\n4,0,0\n",
        "0 could mean that an answer is missing",
        {"1>2 1>3 2>1 3>1 3>4", "1>2 1>3 2>0 2>1 3>1 3>4 4>0"},
    ),
    "a first row whose names never recur": (
        "kuka,kenet\nEli,Ida\nIda,Uma\nUma,Eli\n",
        "line 1 could be a header or hold data",
        {"Eli-Ida Eli-Uma Ida-Uma", "Eli-Ida Eli-Uma Ida-Uma kenet-kuka"},
    ),
    "a last column that only rises": (
        "1 2 0\n2 3 35\n1 2 61\n3 1 300\n2 3 301\n",
        "fits two shapes",
        {"1-2 1-3 2-3", "1-2:61 1-3:300 2-3:336"},
    ),
}
STATED = [
    ("a,b,c\nx,y,z\nx,z,y\n", {"source": "c", "target": "a"}, "x-y x-z"),
    ("7 1 2\n8 2 3\n", {"source": 2, "target": 3, "weight": 1}, "1-2:7 2-3:8"),
    ("from,to\na,b\n", {"header_row": 0}, "a-b from-to"),
    ("junk,more\n1,2\n3,4\n4,5\n", {"header_row": 2}, "3-4 4-5"),
    ("0 1 1\n1 0 0\n1 0 0\n", {"shape": "edges"}, "0>1"),
    ("1 2 5\n2 3 1\n3 1 2\n", {"shape": "nominations"}, "1>2 1>5 2>1 2>3 3>1 3>2"),
    ("1 2 0\n2 0 1\n3 1 2\n", {"shape": "matrix", "source": "none"}, "0>0 0>1:2 1>0:2 1>2 2>0:3 2>1 2>2:2"),
    ("5 1 2\n3 2 3\n9 1 2\n", {"shape": "contacts", "source": 2, "target": 3}, "1-2 2-3"),
    ("n,p,q,r\na,b,c,c\nb,c,a,a\n", {"shape": "nominations", "target": ["p", "r"]}, "a>b a>c b>a b>c"),
    ("from,to\na,b\nc,nobody\n", {"missing": "nobody"}, "a-b c"),
    (",a,b,c\na,0,1,7\nb,1,0,8\nc,0,1,0\n", {"missing": [7, 8]}, "a>b b>a c>b"),
    (xlsx(One=[["from", "to"], ["a", "b"]], Two=[["from", "to"], ["c", "d"]]), {"sheet": 2}, "c-d"),
]


@pytest.mark.parametrize("kind", CLEAR)
def test_a_clear_table_is_read_without_a_question(read, kind):
    content, expected = CLEAR[kind]
    assert spelled(read(content)) == expected


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubtful_table_offers_each_reading_with_its_counts(read, kind):
    text, doubt, expected = DOUBTFUL[kind]
    with pytest.raises(InputError, match=doubt) as raised:
        read(text)
    offered = {label: read(text, **way) for label, way in raised.value.remedies.items()}
    assert {spelled(network) for network in offered.values()} >= expected
    assert all(f": {network.size} nodes, " in label for label, network in offered.items())


@pytest.mark.parametrize(("content", "options", "expected"), STATED, ids=[str(case[1]) for case in STATED])
def test_the_options_overrule_what_the_table_suggests(read, content, options, expected):
    assert spelled(read(content, **options)) == expected


def test_a_row_that_begins_with_the_error_of_a_formula_is_no_comment(read):
    with pytest.raises(InputError, match='line 3: weight "#DIV/0!" is not a number'):
        read("weight,from,to\n2,a,b\n#DIV/0!,b,c\n3,c,a\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Maths,Art\nEli,62,70\nIda,70,55\nUma,55,62\nOz,81,90\n", "a table of nodes"),
        ("First,Last\nEli,Wu\nIda,Ng\nUma,Li\nOz,Ek\nVi,Ho\n", "a table of nodes"),
        ("Vorname,Age,Ort\nEli,9,Ulm\nIda,8,Hof\nUma,9,Aue\nOz,9,Kiel\nVi,8,Bonn\n", "a table of nodes"),
    ],
)
def test_a_class_list_is_not_taken_for_a_network(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_name_that_holds_an_and_stays_whole(read):
    text = (
        'Name,Partners\nTrinidad and Tobago,"Cuba, Peru"\nCuba,"Peru, Trinidad and Tobago"\n'
        'Peru,"Cuba, Smith & Sons, and Chile"\nChile,Trinidad and Tobago\n'
    )
    assert sorted(read(text).labels) == ["Chile", "Cuba", "Peru", "Smith & Sons", "Trinidad and Tobago"]


def test_a_name_that_two_respondents_could_own_is_matched_to_neither(read):
    network = read("Name,Pal 1,Pal 2\nAl,Ida,AL\nAL,Ida,Uma\nIda,al,Uma\nUma,Al,\n")
    assert sorted(network.labels) == ["AL", "Al", "Ida", "Uma", "al"]


def test_the_other_answers_of_a_survey_become_attributes(read):
    network = read(CLEAR["a survey in German, with other answers"][0])
    assert dict(zip(network.labels, network.attributes["Alter"], strict=True))["Ida"] == "13"


def test_a_long_record_of_contacts_has_its_people_as_nodes(read):
    rng = np.random.default_rng(0)
    people = np.sort(1100 + rng.choice(700, 75, replace=False))
    pairs = np.array([*itertools.combinations(people, 2)])[rng.integers(1100, size=30_000)]
    times = 140 + 20 * np.sort(rng.integers(17_000, size=len(pairs)))
    network = read("".join(f"{time}\t{a}\t{b}\n" for time, (a, b) in zip(times, pairs, strict=True)))
    assert (network.size, network.links, network.weights) == (75, 2200, None)


@pytest.mark.parametrize("size", [21, 60])
def test_every_ordered_pair_of_a_firm_gives_the_pairs_with_a_1(read, size):
    ties = (np.random.default_rng(size).random((size, size)) < 0.4) & ~np.eye(size, dtype=bool)
    rows = pd.DataFrame(ties.astype(int)).stack().rename_axis(["ego", "alter"]).rename("advice_tie")
    assert np.array_equal(read(rows.to_csv()).to_scipy().toarray(), ties)


def test_a_survey_of_a_whole_school_by_number(read):
    rng = np.random.default_rng(1)
    friends = (np.arange(1500)[:, None] + rng.integers(1, 400, (1500, 3)).cumsum(axis=1)) % 1500
    table = pd.DataFrame(friends + 1, columns=["f1", "f2", "f3"]).assign(age=rng.integers(11, 18, 1500))
    network = read(table.set_axis(range(1, 1501)).to_csv(index_label="id"))
    assert np.array_equal(network.to_scipy().indices.reshape(-1, 3), np.sort(friends))
