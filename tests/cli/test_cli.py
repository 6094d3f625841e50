import json
import socket

import pytest

import wmm_dash as wmm
from wmm_dash.cli import main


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
