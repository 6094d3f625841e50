import json
import shlex
import socket

import pytest

import wmm_dash as wmm
from tests.ui.tables import two_relations
from wmm_dash.cli import main
from wmm_dash.cli.flags import as_flags
from wmm_dash.networks.catalogue import Catalogue


def result(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_run_reports_what_the_script_finds(capsys):
    report = result(
        capsys, "run", "--network", "ba", "--nodes", 300, "--initial", "skewed", "--s", 0.5, "--seed", 3
    )
    network = wmm.generate("ba", nodes=300, seed=3)
    simulation = wmm.Simulation(network, wmm.BetaMixture.preset("skewed").sample(300, 3), s=0.5)
    simulation.run()
    assert (report["nodes"], report["steps"], report["converged"]) == (300, simulation.t, True)
    assert report["clusters"] == len(wmm.cluster_sizes(network, simulation.opinions, 14))


def test_the_step_limit_is_reported_in_words(capsys):
    assert main(["run", "--network", "karate", "--max-steps", "2"]) == 0
    assert "steps               2\nconverged           no\n" in capsys.readouterr().out


def test_run_finds_files_by_path_and_in_the_data_folder(capsys, tmp_path, monkeypatch):
    (tmp_path / "edges.txt").write_text("1 2\n2 3\n8 9\n")
    assert result(capsys, "run", "--network", tmp_path / "edges.txt")["nodes"] == 5
    assert (
        result(capsys, "run", "--network", "edges.txt", "--data-dir", tmp_path, "--largest-component")[
            "nodes"
        ]
        == 3
    )
    monkeypatch.setenv("WMM_DATA_DIR", str(tmp_path))
    assert result(capsys, "run", "--network", "edges.txt")["links"] == 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run --s 2", 's must be a number above 0 and below 1, not "2"'),
        ("run --network nowhere.csv", 'no network or file "nowhere.csv"'),
        ("run --network karate --nodes 5", '"nodes" is not a setting'),
        ("run --colour red", "--colour"),
        ("serve --data-dir nowhere", 'data folder "nowhere"'),
        ("--port 0", "port must be"),
        ("fly", "'fly'"),
    ],
)
def test_a_mistake_exits_with_status_2_and_one_sentence(capsys, arguments, cause):
    assert main(arguments.split()) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert cause in output.err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--no-browser", "--port", str(port)]) == 2
    assert f"cannot listen on 127.0.0.1:{port}" in capsys.readouterr().err


def test_inspect_shows_how_a_file_was_read_and_flags_change_that(capsys, tmp_path):
    (path := tmp_path / "e.csv").write_text(
        "follower,followee,weight,calls\na,b,2,1\nb,a,1,7\nb,c,1,1\nb,c,1,1\nd,d,1,1\n"
    )
    report = result(capsys, "inspect", path)
    assert "Merged 1 repeated link by adding their weights." in report.pop("notes")
    assert report == {
        **{
            "nodes": 4,
            "links": 4,
            "directed": True,
            "weighted": True,
            "weight_column": "weight",
            "components": 2,
        },
        **{"largest_component": 3, "self_loops": 1, "listen_to_nobody": 1, "attributes": []},
    }
    for flags, key, value in [
        ("--direction undirected", "links", 5),
        ("--reverse", "listen_to_nobody", 0),
        ("--weight calls", "weight_column", "calls"),
        ("--weight none", "weighted", False),
        ("--no-self-loops", "self_loops", 0),
        ("--component strong", "nodes", 2),
    ]:
        assert result(capsys, "inspect", path, *flags.split())[key] == value


def test_a_reader_is_told_of_edges_and_a_program_of_links(capsys, tmp_path):
    (path := tmp_path / "e.csv").write_text("source,target\na,b\nb,c\nc,c\n")
    for command in (["inspect", str(path)], ["run", "--network", str(path)]):
        assert main(command) == main([*command, "--direction", "directed"]) == 0
        lines = [line.split() for line in capsys.readouterr().out.splitlines()]
        assert [line for line in lines if line[0] in ("edges", "links")] == [["edges", "3"], ["links", "3"]]
        assert result(capsys, *command)["links"] == 5


def test_the_flags_printed_for_each_remedy_choose_it(capsys, tmp_path):
    (path := tmp_path / "pairs.csv").write_text(two_relations("who's best", "-asks $HOME"))
    with pytest.raises(wmm.InputError) as asked:
        wmm.read_network(path)
    assert main(["inspect", str(path)]) == 2
    printed = capsys.readouterr().err
    message, *ways = printed.splitlines()
    assert message == f"wmm-dash: {asked.value.message}"
    assert [label.strip() for label in ways[::2]] == list(asked.value.remedies) != []
    for flags, options in zip(ways[1::2], asked.value.remedies.values(), strict=True):
        links = result(capsys, "inspect", path, *shlex.split(flags))["links"]
        assert links == wmm.read_network(path, **options).links
    assert main(["study", "densities", "--network", str(path), "--out", str(tmp_path / "out")]) == 2
    assert capsys.readouterr().err.endswith(printed)


def test_flags_are_quoted_for_a_shell():
    settings = {"missing": "-9,-8", "source": "a $b", "header_row": 0, "self_loops": False, "reverse": True}
    assert as_flags(settings) == "--missing=-9,-8 --source 'a $b' --header-row 0 --no-self-loops --reverse"


def test_a_remedy_that_has_no_flag_is_not_printed(capsys, monkeypatch):
    monkeypatch.setattr(Catalogue, "published", lambda *arguments: None)
    assert main(["run", "--network", "caltech"]) == 2
    assert capsys.readouterr().err.count("\n") == 1
