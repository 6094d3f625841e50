"""The `wmm-dash` command."""

import argparse
import io
import json
import math
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from ..common import memory
from ..common.errors import InputError, quote
from ..common.limits import setting, variable
from ..common.parameters import Choice, Number, Parameter, Switch
from ..dynamics.clusters import Clusters
from ..dynamics.settings import THREADS
from ..dynamics.simulation import Simulation
from ..live.run import Run
from ..networks.catalogue import Catalogue, data_folder
from ..networks.facts import facts
from ..networks.generators import GENERATORS
from ..networks.published import CREDIT, PUBLISHED
from ..networks.readers import READ_OPTIONS
from ..results.exports import EXPORTS
from ..results.frame import View
from ..results.source import Source
from ..scenario import Scenario
from ..scenario.settings import SETTINGS
from ..server.options import OPTIONS
from ..studies.paper import TITLES, paper_studies
from ..studies.study import Study, paper_decimals

_WORKERS = Number(
    "workers", "Workers", None, low=1, high=1024, whole=True, help="Processes; one for each core by default."
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later release adds a flag.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for a user's mistake."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    try:
        options = vars(_parser().parse_args(words))
        options.pop("command")(**options)
    except InputError as error:
        print(f"wmm-dash: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"wmm-dash: {error.filename or 'the system'}: {error.strerror}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="wmm-dash", description="The weighted-median model of opinion dynamics on networks."
    )
    parser.add_argument("--version", action="version", version=version("wmm-dash"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser(
        "serve",
        help="serve the dashboard (the default)",
        description="Each flag has an environment variable: WMM_PORT for --port, and so on.",
    )
    serve.set_defaults(command=_serve)
    _add_flags(serve, OPTIONS)
    serve.add_argument("--no-browser", action="store_true", help="Do not open the page.")

    run = commands.add_parser("run", help="run one scenario to its end")
    run.set_defaults(command=_run)
    run.add_argument(
        "--scenario", dest="scenario_file", help="Start from a saved scenario; flags override it."
    )
    run.add_argument(
        "--out", help="Write the scenario, nodes, time series, network and a script to this folder."
    )
    _add_flags(run, [THREADS, *SETTINGS.values()], without_default=("decimals", "tolerance"))
    generated = {p.name: p for generator in GENERATORS.values() for p in generator.parameters}
    _add_flags(run.add_argument_group("generated networks"), generated.values())

    inspect = commands.add_parser("inspect", help="show how a network file is understood")
    inspect.set_defaults(command=_inspect)
    inspect.add_argument("network", metavar="FILE")
    _add_flags(inspect, [SETTINGS["component"]])

    study = commands.add_parser("study", help="repeat an experiment of the paper, or run a sweep")
    study.set_defaults(command=_study)
    study.add_argument("name", metavar="NAME_OR_FILE", help=f"A TOML file, or one of: {', '.join(TITLES)}.")
    study.add_argument("--out", required=True, help="The folder for the results. Naming it again resumes.")
    study.add_argument(
        "--network", dest="networks", action="append", default=[], help="Use this network; repeatable."
    )
    study.add_argument(
        "--scheduler", help="The address of a Dask scheduler to run on, instead of this machine."
    )
    _add_flags(study, [_WORKERS])
    shared = [p for p in (*SETTINGS.values(), *generated.values(), *READ_OPTIONS) if p.name != "network"]
    _add_flags(study.add_argument_group("settings for every cell"), shared, [p.name for p in shared])

    commands.add_parser("warm", help="compile every kernel into the disk cache").set_defaults(command=_warm)

    download = commands.add_parser("download", help="fetch the paper's Facebook networks")
    download.set_defaults(command=_download)
    download.add_argument(
        "names", nargs="+", choices=[*PUBLISHED, "all"], metavar="|".join([*PUBLISHED, "all"])
    )

    for command in (run, inspect):
        _add_flags(command.add_argument_group("networks from files"), READ_OPTIONS)
        command.add_argument(
            "--largest-component",
            dest="component",
            action="store_const",
            const="weak",
            default=argparse.SUPPRESS,
            help="The same as --component weak.",
        )
        command.add_argument("--json", dest="as_json", action="store_true", help="Print the result as JSON.")
    for command in (serve, run, inspect, study, download):
        command.add_argument("--data-dir", help="A folder of network files. (default: $WMM_DATA_DIR)")
    return parser


def _add_flags(group: Any, parameters: Iterable[Parameter], without_default: Sequence[str] = ()) -> None:
    """A flag for each parameter. A flag that is left out is absent from the result."""
    for parameter in parameters:
        text = parameter.help or f"{parameter.label}."
        if parameter.default not in (None, ()) and parameter.name not in without_default:
            text += f" (default: {parameter.default})"
        options: dict[str, Any] = {"default": argparse.SUPPRESS, "help": text.replace("%", "%%")}
        if isinstance(parameter, Switch):
            options["action"] = argparse.BooleanOptionalAction
        elif isinstance(parameter, Choice):
            options["metavar"] = "|".join(parameter.options)
        group.add_argument("--" + parameter.name.replace("_", "-"), **options)


def _serve(no_browser: bool, data_dir: str | None, **flags: Any) -> None:
    for option in OPTIONS:
        if option.name in flags:
            os.environ[variable(option)] = str(option.parse(flags[option.name]))
        setting(option)  # a bad variable stops the server now, not a visitor later
    folder = data_folder(data_dir)
    from ..server.serve import serve

    serve(folder, browser=not no_browser)


def _warm() -> None:
    from ..live.warmup import warm_up_default, warm_up_the_rest

    warm_up_default()
    warm_up_the_rest()


def _run(
    as_json: bool,
    data_dir: str | None,
    scenario_file: str | None,
    out: str | None,
    threads: int = 1,
    **settings: Any,
) -> None:
    if scenario_file:
        scenario = Scenario.from_json(Path(scenario_file).read_bytes()).replace(**settings)
    else:
        scenario = Scenario(
            **{"replicas": 1, "decimals": paper_decimals(settings.get("network", "ba"))} | settings
        )
    catalogue = Catalogue(data_folder(data_dir), any_path=True)
    if out:
        simulation = _run_and_save(scenario, catalogue, THREADS.parse(threads), Path(out))
    else:
        simulation = scenario.run(scenario.load_network(catalogue), threads)
    network, final = simulation.network, simulation.opinions[0]
    result = {
        "network": network.name,
        "nodes": network.size,
        "links": network.links,
        "steps": simulation.t,
        "converged": scenario.has_converged(simulation),
        "largest_move": None if math.isnan(simulation.largest_move) else simulation.largest_move,
        "opinion_mean": final.mean(),
        "opinion_variance": final.var(),
        "decimals": scenario.decimals,
        **Clusters.of(network, final, scenario.decimals).statistics(),
        "notes": [*network.notes, *(scenario.start(network)[1] if scenario.opinions else ())],
    }
    _report(result, as_json)


def _run_and_save(scenario: Scenario, catalogue: Catalogue, threads: int, folder: Path) -> Simulation:
    if taken := [name for name in EXPORTS if (folder / name).exists()]:
        raise InputError(f"{quote(folder, 200)} already holds {taken[0]}; choose another --out, or remove it")
    run = Run(scenario, Source.load(scenario, catalogue), threads)
    folder.mkdir(parents=True, exist_ok=True)
    while not run.ending:
        run.step()
    frame = run.frame(View())
    for name, export in EXPORTS.items():
        with (folder / name).open("x", encoding="utf-8", errors="replace", newline="") as file:
            file.writelines(export(frame))
    return run.simulation


def _inspect(as_json: bool, data_dir: str | None, **settings: Any) -> None:
    _report(
        facts(Scenario(**settings).load_network(Catalogue(data_folder(data_dir), any_path=True))), as_json
    )


def _study(
    name: str,
    out: str,
    networks: list[str],
    scheduler: str | None,
    data_dir: str | None,
    workers: Any = None,
    **settings: Any,
) -> None:
    if name not in TITLES and os.path.isfile(name):  # noqa: PTH113
        own = Study.from_toml(Path(name).read_bytes(), Path(name).name)
        axes = {key: values for key, values in own.axes.items() if key not in settings} | (
            {"network": networks} if networks else {}
        )
        studies = [replace(own, axes=axes, settings={**own.settings, **settings})]
    else:
        studies = paper_studies(name, networks, settings)
    catalogue = Catalogue(data_folder(data_dir), any_path=True)

    from tqdm import tqdm

    from ..studies.command import carry_out
    from ..studies.workers import cluster_workers, local_workers, workers_within

    count = workers_within(memory.total()) if workers is None else _WORKERS.parse(workers)
    bars: list[tqdm] = []

    def tell(progress: Any, results: str | None) -> None:
        if not bars:
            bars.append(tqdm(total=progress.total, initial=progress.done, unit="cell", smoothing=0))
        bars[0].update(progress.done - bars[0].n)

    try:
        progress = carry_out(
            studies,
            Path(out),
            catalogue,
            cluster_workers(scheduler) if scheduler else local_workers(count),
            tell,
        )
    finally:
        for bar in bars:
            bar.close()
    if progress.missing:
        print(
            f"Missing, and so left out: {', '.join(progress.missing)}. Fetch them with: wmm-dash download all"
        )
    print(f"The report is {Path(out, 'report.html')}")
    if progress.failed:
        raise InputError(f"some cells could not be built: {progress.failed[0]}")


def _download(names: list[str], data_dir: str | None) -> None:
    catalogue = Catalogue(data_folder(data_dir))
    for name in PUBLISHED if "all" in names else names:
        print(f"{name}: {catalogue.fetch(name)}")
    print(CREDIT)


def _report(result: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(result))
        return
    for key, value in result.items():
        for item in value if isinstance(value, list) else [value]:
            text = {True: "yes", False: "no", None: "none"}[item] if isinstance(item, bool | None) else item
            print(f"{key.replace('_', ' '):<20}{f'{text:.6g}' if isinstance(text, float) else text}")
