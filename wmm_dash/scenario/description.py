"""What decides a run. It knows nothing of links, files or how a run is played."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

from ..common.errors import InputError, quote
from ..dynamics.mixture import BetaMixture
from ..dynamics.rules import RIVALS
from ..dynamics.settings import TOLERANCE
from ..networks.generators import GENERATORS
from ..networks.readers.options import TABLE_OPTIONS
from .edits import Edit
from .settings import CLOSURE_SETS, SETTINGS, options_of

_REAL_NETWORK_TOLERANCE = 1e-6
_ABOUT_THE_NETWORK = (
    "checksum",
    "opinions",
    "opinion_map",
    "rescale",
    "node_table",
    "node_table_checksum",
    "node_table_encoding",
    "s_attribute",
    "edits",
)


@dataclass(frozen=True, init=False)
class Description:
    """The checked settings of a run, and what follows from them alone."""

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
    node_table_encoding: str | None
    s: float
    s_changes: tuple[tuple[int, float], ...]
    s_mixture: BetaMixture | None
    s_attribute: str | None
    seed: int
    replicas: int | None
    rule: str
    confidence: float
    prejudice: float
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

    def replace(self, /, **changes: Any) -> Self:
        """A copy with these settings changed. Another network starts from its own default options."""
        settings = self.settings()
        if changes.get("network", self.network) != self.network:
            settings = {key: settings[key] for key in SETTINGS if key not in _ABOUT_THE_NETWORK}
        return type(self)(**settings | changes)

    def essentials(self) -> dict[str, Any]:
        """The main settings, and the others where they differ from the default."""
        default = Description(network=self.network).settings()
        main = ("network", "nodes", "initial", "s", "seed")
        return {key: value for key, value in self.settings().items() if key in main or value != default[key]}

    def s_at(self, t: int) -> float:
        """The value of s for the step that follows `t` completed ones."""
        return next((s for step, s in reversed(self.s_changes) if step <= t), self.s)

    def with_s_from(self, t: int, s: float) -> Self:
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
            "prejudice": self.prejudice,
            "a media source": self.media,
            "edits of single nodes": self.edits,
            "an s taken from node data": self.s_attribute,
        }
        return " or ".join(cause for cause, present in causes.items() if present)

    @property
    def closures(self) -> tuple[str, ...]:
        """Those that describe this run; none if there is `no_theory_for` it."""
        return () if self.no_theory_for else CLOSURE_SETS[self.closure]

    @property
    def needs_nodes(self) -> bool:
        """Whether the mean field must know the network's nodes, and not only its degrees."""
        return bool(self.opinions or self.zealots)

    @property
    def network_key(self) -> tuple[Any, ...]:
        """Equal for two scenarios that have the same network."""
        seed = self.seed if self.network in GENERATORS and GENERATORS[self.network].random else None
        # Studies store this key, so it leaves out the settings that version 1 of their format can lack.
        unset = [(option.name, option.default) for option in TABLE_OPTIONS]
        return (
            self.network,
            *(option for option in self.options.items() if option not in unset),
            self.checksum,
            self.component,
            seed,
            self.node_table,
            self.node_table_checksum,
            *([self.node_table_encoding] if self.node_table_encoding else []),
        )
