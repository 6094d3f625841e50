"""`wmm-dash download` fetches the paper's Facebook networks."""

from typing import Any

from ..networks.catalogue import Catalogue, data_folder
from ..networks.published import CREDIT, PUBLISHED
from .flags import add_data_folder


def add_command(commands: Any) -> None:
    download = commands.add_parser("download", help="fetch the paper's Facebook networks")
    download.set_defaults(command=_download)
    download.add_argument(
        "names", nargs="+", choices=[*PUBLISHED, "all"], metavar="|".join([*PUBLISHED, "all"])
    )
    add_data_folder(download)


def _download(names: list[str], data_dir: str | None) -> None:
    catalogue = Catalogue(data_folder(data_dir))
    for name in PUBLISHED if "all" in names else names:
        print(f"{name}: {catalogue.fetch(name)}")
    print(CREDIT)
