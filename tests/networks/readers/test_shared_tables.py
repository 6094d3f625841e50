"""Small tables of each kind that people bring, against their right answers."""

import csv

import pytest

from wmm_dash.common.errors import InputError
from wmm_dash.networks.readers import read_network


def is_right(network, row):
    total = row["total_weight"] == "-" or network.to_scipy().sum() == float(row["total_weight"])
    return total and str(network.size) == row["nodes"] and str(network.links) in row["links"].split("|")


def outcome(path, row):
    try:
        return "read" if is_right(read_network(path), row) else "misread"
    except InputError as error:
        remedies = error.remedies.values()
    if not remedies:
        return "refuse"
    return "ask" if any(is_right(read_network(path, **way), row) for way in remedies) else "no right remedy"


def test_each_is_read_asked_about_or_refused_as_it_must_be(published_data, subtests):
    if not (folder := published_data.parent / "tables").is_dir():
        pytest.skip("the sample tables are not beside the published networks")
    with (folder / "expected.tsv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert rows
    for row in rows:
        with subtests.test(row["file"]):
            assert outcome(folder / row["file"], row) in row["must"].split(" or ")
