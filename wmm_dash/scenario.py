"""One frozen, validated description of a run. Links, flags and widgets all become a `Scenario`."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import numpy as np

from .arrays import Floats
from .dynamics.mixture import BetaMixture
from .dynamics.observed import OpinionMap, observed
from .dynamics.settings import DECIMALS, MAX_STEPS, RULE, STEPS, TOLERANCE, S
from .dynamics.simulation import Simulation, require_room
from .errors import InputError, quote
from .meanfield.solver import CELLS, LUMPING, MeanField
from .networks import readers
from .networks.catalogue import Catalogue, data_folder, is_file
from .networks.generators import GENERATORS
from .networks.network import Network
from .networks.node_table import with_node_table
from .parameters import Choice, Number, Parameter, Switch, Text
from .seeds import SEED

VERSION = 1

#: With this many opinions in 64 bins the noise floor is 0.03, a tenth of the errors under study.
_ENOUGH_OPINIONS = 80_000
_MOST_AUTOMATIC_REPLICAS = 256
_REAL_NETWORK_TOLERANCE = 1e-6
_ABOUT_THE_NETWORK = ("checksum", "opinions", "opinion_map", "rescale", "node_table", "node_table_checksum")
_FORMAT = "wmm-dash scenario"


class _Initial(Parameter):
    def parse(self, value: Any) -> BetaMixture:
        try:
            return value if isinstance(value, BetaMixture) else BetaMixture.parse(str(value))
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


class _Changes(Parameter):
    def parse(self, value: Any) -> tuple[tuple[int, float], ...]:
        try:
            pairs = (
                [part.split(":") for part in value.split(",") if part] if isinstance(value, str) else value
            )
            return tuple(sorted({STEPS.parse(step): S.parse(s) for step, s in pairs}.items()))
        except (TypeError, ValueError):
            raise self.refuse(value, "step:s pairs such as 5:0.3,12:0.9") from None


SETTINGS: dict[str, Parameter] = {
    parameter.name: parameter
    for parameter in (
        Text("network", "Network", "ba", help="A generator, a real network's name, or a file."),
        Text("checksum", "Checksum", None, help="The SHA-256 that the network's file must have."),
        Choice(
            "component",
            "Keep",
            "all",
            options={"all": "All nodes", "weak": "Largest component", "strong": "Largest strong component"},
            help="Keep all nodes, or only the largest weakly or strongly connected component.",
        ),
        _Initial("initial", "Initial opinions", "uniform", help="A preset, or alpha:beta:weight,…"),
        Text(
            "opinions", "Opinions from", None, help="Start from this node attribute instead of the mixture."
        ),
        OpinionMap("opinion_map", "Opinion for each value", None, help="For words: l:0,n:0.5,c:1."),
        Switch("rescale", "Rescale the values to [0, 1]", False),
        Text("node_table", "Node table", None, help="A file keyed by node; its columns become attributes."),
        Text("node_table_checksum", "Its checksum", None, help="The SHA-256 that the node table must have."),
        S,
        _Changes("s_changes", "Changes of s", (), help="step:s,… sets s anew once that many steps are done."),
        SEED,
        Number(
            "replicas",
            "Replicas",
            None,
            low=1,
            high=100_000,
            whole=True,
            help="Runs from different initial opinions. More of them lower the noise floor.",
        ),
        RULE,
        Choice(
            "closure",
            "Theory",
            "paper",
            options={"paper": "Paper's closure", "exact": "Exact closure", "both": "Both closures"},
            help="Which mean field the run is compared with.",
        ),
        CELLS,
        LUMPING,
        TOLERANCE,
        MAX_STEPS,
        DECIMALS,
        Number("bins", "Histogram bins", 64, low=2, high=512, whole=True, help="Equal bins of [0, 1]."),
    )
}


def options_of(network: str) -> tuple[Parameter, ...]:
    """The further settings that a network takes: its generator's parameters, or how to read its file."""
    if network in GENERATORS:
        return GENERATORS[network].parameters
    return readers.READ_OPTIONS if is_file(network) else ()


@dataclass(frozen=True, init=False)
class Scenario:
    """Everything that decides a run. Takes settings by name, as values or as text, and checks them.

    `Scenario(network="ws", p=0.2, s=0.5)` is the run at `/?network=ws&p=0.2&s=0.5`.
    `replicas` and `tolerance` may be None, which chooses them to suit the network.
    """

    network: str
    options: dict[str, Any] = field(hash=False)
    checksum: str | None
    component: str
    initial: BetaMixture
    opinions: str | None
    opinion_map: str | None
    rescale: bool
    node_table: str | None
    node_table_checksum: str | None
    s: float
    s_changes: tuple[tuple[int, float], ...]
    seed: int
    replicas: int | None
    rule: str
    closure: str
    cells: int
    lumping: int | None
    tolerance: float | None
    max_steps: int
    decimals: int
    bins: int

    def __init__(self, /, **settings: Any) -> None:
        for name, parameter in SETTINGS.items():
            automatic = parameter.default is None or name == "tolerance"
            value = settings.pop(name, None if automatic else parameter.default)
            left_out = automatic and value in (None, "")
            object.__setattr__(self, name, None if left_out else parameter.parse(value))
        options = {p.name: p.parse(settings.pop(p.name, p.default)) for p in options_of(self.network)}
        object.__setattr__(self, "options", options)
        if settings:
            takes = f"; it takes {', '.join(options)}" if options else ""
            raise InputError(
                f"{quote(next(iter(settings)))} is not a setting for the network {quote(self.network)}{takes}"
            )

    def settings(self) -> dict[str, Any]:
        """Every setting as a plain value, such that `Scenario(**settings)` is this scenario."""
        own = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "options"}
        own["initial"] = str(self.initial)
        own["s_changes"] = ",".join(f"{step}:{s}" for step, s in self.s_changes)
        return {"network": self.network, **self.options, **own}

    def replace(self, /, **changes: Any) -> Scenario:
        """A copy with these settings changed. Another network starts from its own default options."""
        settings = self.settings()
        if changes.get("network", self.network) != self.network:
            settings = {key: settings[key] for key in SETTINGS if key not in _ABOUT_THE_NETWORK}
        return Scenario(**settings | changes)

    def essentials(self) -> dict[str, Any]:
        """The main settings, and the others where they differ from the default."""
        default = Scenario(network=self.network).settings()
        main = ("network", "nodes", "initial", "s", "seed")
        return {key: value for key, value in self.settings().items() if key in main or value != default[key]}

    def to_query(self) -> str:
        """The query string of this run's link."""
        shown = {
            key: int(value) if isinstance(value, bool) else value for key, value in self.essentials().items()
        }
        return urlencode(shown | {"v": VERSION}, safe=":,/")

    def to_json(self) -> str:
        """The text of a scenario file."""
        return (
            json.dumps({"format": _FORMAT, "version": VERSION, "settings": self.settings()}, indent=2) + "\n"
        )

    @staticmethod
    def from_json(text: str | bytes) -> Scenario:
        """The inverse of `to_json`."""
        try:
            saved = json.loads(text)
        except (ValueError, RecursionError) as error:
            place = f" (line {error.lineno}: {error.msg})" if isinstance(error, json.JSONDecodeError) else ""
            raise InputError(f"this is not a scenario file, because it is not JSON{place}") from None
        if not (
            isinstance(saved, dict)
            and saved.get("format") == _FORMAT
            and isinstance(saved.get("settings"), dict)
        ):
            raise InputError(f'this is not a scenario file: it lacks "format": "{_FORMAT}" or "settings"')
        check_version(saved.get("version"), "scenario")
        return Scenario(**saved["settings"])

    @staticmethod
    def from_query(query: Mapping[str, str]) -> tuple[Scenario, list[str]]:
        """The scenario of a link, with defaults in place of bad values, and a message for each of those."""
        scenario, problems = Scenario(), []
        for key in sorted(query, key=lambda key: key != "network"):
            try:
                if key == "v":
                    check_version(query[key], "link")
                else:
                    scenario = scenario.replace(**{key: query[key]})
            except InputError as error:
                problems.append(str(error))
        return scenario, problems

    def s_at(self, t: int) -> float:
        """The value of s for the step that follows `t` completed ones."""
        return next((s for step, s in reversed(self.s_changes) if step <= t), self.s)

    def with_s_from(self, t: int, s: float) -> Scenario:
        """A copy in which `s` applies once `t` steps are done. Earlier steps are as they were."""
        if t == 0:
            return self.replace(s=s, s_changes=())
        earlier = [change for change in self.s_changes if change[0] < t]
        return self.replace(s_changes=earlier if s == self.s_at(t - 1) else [*earlier, (t, s)])

    @property
    def stop_below(self) -> float:
        """The tolerance; where none is set, the paper's for a generated or for a real network."""
        return self.tolerance or (
            TOLERANCE.default if self.network in GENERATORS else _REAL_NETWORK_TOLERANCE
        )

    @property
    def closures(self) -> tuple[str, ...]:
        return ("paper", "exact") if self.closure == "both" else (self.closure,)

    @property
    def needs_nodes(self) -> bool:
        """Whether the mean field must know the network's nodes, and not only its degrees."""
        return bool(self.opinions)

    @property
    def network_key(self) -> tuple[Any, ...]:
        """Equal for two scenarios that have the same network."""
        seed = self.seed if self.network in GENERATORS and GENERATORS[self.network].random else None
        return (
            self.network,
            *self.options.items(),
            self.checksum,
            self.component,
            seed,
            self.node_table,
            self.node_table_checksum,
        )

    def load_network(self, catalogue: Catalogue | None = None) -> Network:
        """Generate or read the network. A file's name is a path, or a file in WMM_DATA_DIR."""
        require_room(self.options.get("nodes", 0), self.replicas or 0)
        catalogue = catalogue or Catalogue(data_folder(), any_path=True)
        network = catalogue.load(self.network, self.options, self.seed, self.checksum)
        if self.node_table:
            name = Path(self.node_table).name
            table = readers.read_node_table(
                catalogue.locate(self.node_table, self.node_table_checksum), name=name
            )
            network = with_node_table(network, table, name)
        if self.component == "all":
            return network
        return network.largest_component(strong=self.component == "strong")

    def start(self, network: Network) -> tuple[Floats, list[str]]:
        """The opinions at step 0, shaped `(replicas, nodes)`, and notes on where they came from."""
        given, notes = np.full(1, np.nan), list[str]()
        if self.opinions:
            given, notes = observed(network, self.opinions, self.opinion_map or "", self.rescale)
        enough = min(-(-_ENOUGH_OPINIONS // network.size), _MOST_AUTOMATIC_REPLICAS)
        replicas = self.replicas or (enough if np.isnan(given).any() else 1)
        require_room(network.size, replicas)
        opinions = self.initial.sample(network.size, self.seed, replicas=replicas)
        np.copyto(opinions, given, where=~np.isnan(given))
        return opinions, notes

    def simulation(self, network: Network, threads: int = 1) -> Simulation:
        """The simulation at step 0."""
        return Simulation(network, self.start(network)[0], self.s, self.rule, threads, seed=self.seed)

    def mean_field(self, network: Network | Mapping[int, float], start: Floats, closure: str) -> MeanField:
        """The mean field at step 0. `start` matters only if the opinions come from the nodes' data."""
        initial = start if self.opinions else self.initial
        return MeanField(network, initial, self.s, closure, cells=self.cells, lumping=self.lumping)

    def step(self, simulation: Simulation) -> None:
        """Take this scenario's next step."""
        simulation.s = self.s_at(simulation.t)
        simulation.step()

    def run(self, network: Network, threads: int = 1, *, until: int | None = None) -> Simulation:
        """The simulation after it has converged, or reached the step limit or step `until`."""
        simulation, last = (
            self.simulation(network, threads),
            min(self.max_steps, MAX_STEPS.parse(until or self.max_steps)),
        )
        for stop in (*(step for step, _ in self.s_changes if 0 < step < last), last):
            simulation.s = self.s_at(simulation.t)
            if simulation.run(self.stop_below, stop - simulation.t):
                break
        return simulation


def check_version(version: Any, what: str) -> None:
    """Refuse a stored scenario in a format that this release does not know."""
    if str(version) != str(VERSION):
        raise InputError(f"this {what} has format version {quote(version)}; this release reads {VERSION}")
