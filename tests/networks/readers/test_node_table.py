import gzip

import pandas as pd
import pytest

from wmm_dash.common.errors import InputError
from wmm_dash.networks.readers import read_node_table

CLEAN = "node,opinion,party\n007,0.5,left\nZoë Li,,right\nNA,1,\n"
COLUMNS = {"node": ["007", "Zoë Li", "NA"], "opinion": ["0.5", "", "1"], "party": ["left", "right", ""]}
SAVED = {
    "clean": CLEAN,
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode("cp1252")),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "padding": CLEAN.replace(",", " , ").replace("\n", "\r\n\r\n"),
    "title": "Survey, 2020\n\n" + CLEAN,
    "header as a comment": "# A survey\n# " + CLEAN.replace(",", ", ", 2),
    "row index": pd.DataFrame(COLUMNS).to_csv(),
}


@pytest.fixture
def table(tmp_path):
    def table(content):
        (tmp_path / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
        return {key: list(cells) for key, cells in read_node_table(tmp_path / "upload", "nodes.csv").items()}

    return table


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_gives_the_same_columns(table, form):
    assert list(table(SAVED[form]).items()) == list(COLUMNS.items())


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("a 0,5\nb 1\n", {"1": ["a", "b"], "2": ["0.5", "1"]}),
        ("1,0\n2,1\n", {"1": ["1", "2"], "2": ["0", "1"]}),
        ("wer,Meinung\na,0.5\n", {"wer": ["a"], "Meinung": ["0.5"]}),
        ("Name,Side\nann,l\nbo,r\n", {"Name": ["ann", "bo"], "Side": ["l", "r"]}),
        (",opinion\n0,0.5\n1,1\n", {"1": ["0", "1"], "opinion": ["0.5", "1"]}),
        ('"id" "x"\n"1" "a" 0.5\n"2" "b" 1\n', {"id": ["a", "b"], "x": ["0.5", "1"]}),
        ("id,x,x\na,1,2\n", {"id": ["a"], "x": ["1"], "x (3)": ["2"]}),
        ("opinion\n0.5\n1\n", {"opinion": ["0.5", "1"]}),
        ("0.5\n1\n", {"1": ["0.5", "1"]}),
        ("0,5\n0,25\n1\n", {"1": ["0.5", "0.25", "1"]}),
        ("Meinung\n0,5\n1,0\n", {"Meinung": ["0.5", "1.0"]}),
        ("# opinion\n0.5\n1\n", {"opinion": ["0.5", "1"]}),
        ("0,5\n1,5\n", {"1": ["0", "1"], "2": ["5", "5"]}),
        ('id,x\n"Li, Bo","1,234"\n', {"id": ["Li, Bo"], "x": ["1,234"]}),
    ],
)
def test_small_tables_give_the_columns_they_hold(table, text, columns):
    assert table(text) == columns


def test_the_sheet_of_nodes_is_taken_from_a_workbook(table, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"from": [1], "to": [2]}).to_excel(book, sheet_name="One")
        pd.DataFrame(COLUMNS).to_excel(book, sheet_name="Two", startrow=2, startcol=1)
    assert table((tmp_path / "book.xlsx").read_bytes()) == COLUMNS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,opinion\n", "no rows"),
        ("id,opinion\na,0,5\nb,0,7\n", "line 2: this row has 3 columns"),
        (b"%PDF-1.4", "PDF"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(table, content, message):
    with pytest.raises(InputError, match=f"^nodes.csv.*{message}"):
        table(content)
