"""`wmm-dash download` fetches the paper's Facebook networks, and the experiments for `fit`."""

from typing import Any

from ..fitting.examples import EXAMPLES, EXPERIMENTS, experiment_file
from ..networks.catalogue import Catalogue, data_folder
from ..networks.published import CREDIT, PUBLISHED
from .flags import add_data_folder


def add_command(commands: Any) -> None:
    download = commands.add_parser("download", help="fetch the paper's Facebook networks, or an experiment")
    download.set_defaults(command=_download)
    names = [*PUBLISHED, "all", *EXPERIMENTS]
    download.add_argument(
        "names", nargs="+", choices=names, metavar="|".join(names), help="all means the three networks."
    )
    add_data_folder(download)


def _download(names: list[str], data_dir: str | None) -> None:
    catalogue = Catalogue(data_folder(data_dir))
    networks = list(PUBLISHED) if "all" in names else [name for name in names if name in PUBLISHED]
    for name in networks:
        print(f"{name}: {catalogue.fetch(name)}")
    if networks:
        print(CREDIT)
    for name in (name for name in names if name in EXPERIMENTS):
        print(f"{name}: {experiment_file(name, catalogue, fetch=True)}\n{EXAMPLES[name].credit}")
