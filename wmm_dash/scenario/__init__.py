"""One frozen, validated description of a run. Links, flags and widgets all become a `Scenario`."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError, quote
from ..common.seeds import Purpose, stream
from ..dynamics.media import check_fixed
from ..dynamics.mixture import BetaMixture
from ..dynamics.observed import observed
from ..dynamics.rules import RIVALS
from ..dynamics.settings import STEPS, TOLERANCE
from ..dynamics.simulation import Simulation, require_room
from ..meanfield.solver import MeanField
from ..networks.catalogue import Catalogue, data_folder
from ..networks.generators import GENERATORS
from ..networks.network import Network
from ..networks.node_table import with_node_table
from ..networks.readers import read_node_table
from .edits import Edit
from .interventions import intervene, timeline, zealots
from .settings import SETTINGS, options_of

VERSION = 1
#: The width at which a run's theory stops. Below it, numerical error would decide in which bin a peak on an
#: edge falls, and a symmetric start puts the peak on the edge at 1/2.
RESOLUTION = 1e-6

#: With this many opinions in 64 bins the noise floor is 0.03, a tenth of the errors under study.
_ENOUGH_OPINIONS = 80_000
_MOST_AUTOMATIC_REPLICAS = 256
_REAL_NETWORK_TOLERANCE = 1e-6
_ABOUT_THE_NETWORK = (
    "checksum",
    "opinions",
    "opinion_map",
    "rescale",
    "node_table",
    "node_table_checksum",
    "s_attribute",
    "edits",
)
_FORMAT = "wmm-dash scenario"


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
    s_mixture: BetaMixture | None
    s_attribute: str | None
    seed: int
    replicas: int | None
    rule: str
    confidence: float
    zealots: float
    zealot_opinion: float
    zealot_placement: str
    zealot_step: int
    media: float
    media_opinion: float
    media_weight: float
    media_step: int
    edits: tuple[Edit, ...]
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
        own["s_mixture"] = self.s_mixture and str(self.s_mixture)
        own["edits"] = ",".join(map(str, self.edits))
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
    def uses_s(self) -> bool:
        """Whether `s` and `s_changes` have any effect."""
        return not (self.s_mixture or self.s_attribute or self.rule in ("bounded-confidence", "median-async"))

    @property
    def no_theory_for(self) -> str:
        """What, if anything, the mean field cannot describe."""
        causes = {
            "this rule": self.rule in RIVALS,
            "a media source": self.media,
            "edits of single nodes": self.edits,
            "an s taken from node data": self.s_attribute,
        }
        return " or ".join(cause for cause, present in causes.items() if present)

    @property
    def closures(self) -> tuple[str, ...]:
        """Those that describe this run; none if there is `no_theory_for` it."""
        if self.no_theory_for:
            return ()
        return ("paper", "exact") if self.closure == "both" else (self.closure,)

    @property
    def needs_nodes(self) -> bool:
        """Whether the mean field must know the network's nodes, and not only its degrees."""
        return bool(self.opinions or self.zealots)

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
            table = read_node_table(catalogue.locate(self.node_table, self.node_table_checksum), name=name)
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

    def check_against(self, network: Network) -> None:
        """Refuse interventions that this network cannot take, before the run reaches them."""
        if self.media:
            check_fixed(network)
        if (node := max((edit.node for edit in self.edits), default=0)) >= network.size:
            raise InputError(f"edits names node {node:,}, but the last node is {network.size - 1:,}")

    def simulation(self, network: Network, threads: int = 1, *, start: Floats | None = None) -> Simulation:
        """The simulation at step 0, from the opinions of `self.start` unless others are given."""
        self.check_against(network)
        s: float | Floats = self.s
        if self.s_attribute:
            s = observed(network, self.s_attribute, "", rescale=False)[0]
        elif self.s_mixture:
            s = self.s_mixture.draw(stream(self.seed, Purpose.SELF_APPRAISAL), network.size)
        opinions = self.start(network)[0] if start is None else start
        simulation = Simulation(
            network, opinions, s, self.rule, threads, seed=self.seed, confidence=self.confidence
        )
        intervene(self, simulation)
        return simulation

    def step(self, simulation: Simulation) -> None:
        """Take this scenario's next step, with any intervention that follows it."""
        if self.uses_s:
            simulation.s = self.s_at(simulation.t)
        simulation.step()
        intervene(self, simulation)

    def has_converged(self, simulation: Simulation) -> bool:
        """Whether nothing moved in the last step, and no intervention is still to come."""
        return simulation.largest_move < self.stop_below and simulation.t >= self._last_intervention

    @property
    def _last_intervention(self) -> int:
        return max((event[0] for event in timeline(self)), default=0)

    def run(self, network: Network, threads: int = 1, *, until: int | None = None) -> Simulation:
        """The simulation after it has converged, or reached the step limit or step `until`."""
        last = self.max_steps if until is None else min(self.max_steps, STEPS.parse(until))
        simulation = self.simulation(network, threads)
        settled = max([self._last_intervention, *(step + 1 for step, _ in self.s_changes)])
        while simulation.t < last and not self.has_converged(simulation):
            if simulation.t < settled:
                self.step(simulation)
            else:
                simulation.run(self.stop_below, last - simulation.t)
        return simulation

    def mean_field(self, network: Network | Mapping[int, float], start: Floats, closure: str) -> MeanField:
        """The mean field at step 0. `start` matters only if the opinions come from the nodes' data."""
        initial = start if self.opinions else self.initial
        options: dict[str, Any] = {"cells": self.cells, "lumping": self.lumping, "resolution": RESOLUTION}
        field = MeanField(network, initial, self.s_mixture or self.s, closure, **options)
        self._pin_zealots(field, network)
        return field

    def step_mean_field(self, field: MeanField, network: Network) -> None:
        """Take a mean field through this scenario's next step."""
        if self.uses_s:
            field.s = self.s_at(field.t)
        field.step()
        self._pin_zealots(field, network)

    def _pin_zealots(self, field: MeanField, network: Network | Mapping[int, float]) -> None:
        if self.zealots and field.t == self.zealot_step and isinstance(network, Network):
            field.pin(zealots(self, network), self.zealot_opinion)


def check_version(version: Any, what: str) -> None:
    """Refuse a stored scenario in a format that this release does not know."""
    if str(version) != str(VERSION):
        raise InputError(f"this {what} has format version {quote(version)}; this release reads {VERSION}")
