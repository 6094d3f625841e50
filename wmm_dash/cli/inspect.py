"""`wmm-dash inspect` shows how a network file is understood."""

from typing import Any

from ..networks.catalogue import Catalogue, data_folder
from ..networks.facts import facts
from ..scenario import Scenario
from ..scenario.settings import SETTINGS
from .flags import add_data_folder, add_flags, add_network_file_flags
from .printing import add_json_flag, print_result


def add_command(commands: Any) -> None:
    inspect = commands.add_parser("inspect", help="show how a network file is understood")
    inspect.set_defaults(command=_inspect)
    inspect.add_argument("network", metavar="FILE")
    add_flags(inspect, [SETTINGS["component"]])
    add_network_file_flags(inspect)
    add_json_flag(inspect)
    add_data_folder(inspect)


def _inspect(as_json: bool, data_dir: str | None, **settings: Any) -> None:
    network = Scenario(**settings).load_network(Catalogue(data_folder(data_dir), any_path=True))
    print_result(facts(network), network, as_json)
