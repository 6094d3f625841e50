"""The table of a scenario's settings. Flags, link parameters and widgets are all made from it."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from ..common.errors import InputError
from ..common.parameters import Choice, Number, Parameter, Switch, Text
from ..common.seeds import SEED
from ..dynamics.mixture import BetaMixture
from ..dynamics.observed import OpinionMap
from ..dynamics.settings import (
    CONFIDENCE,
    DECIMALS,
    MAX_STEPS,
    MEDIA_WEIGHT,
    PREJUDICE,
    RULE,
    STEPS,
    TOLERANCE,
    S,
)
from ..meanfield.closures import CLOSURES
from ..meanfield.settings import CELLS, LUMPING
from ..networks.catalogue import is_file
from ..networks.generators import GENERATORS
from ..networks.readers import READ_OPTIONS
from .edits import Edits


class _Mixture(Parameter):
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


#: The closures for which each value of the setting stands.
CLOSURE_SETS: dict[str, tuple[str, ...]] = {
    {(): "none", ("paper", "exact"): "both", tuple(CLOSURES): "all"}.get(names, ",".join(names)): names
    for count in (*range(1, len(CLOSURES) + 1), 0)
    for names in combinations(CLOSURES, count)
}


class _Closures(Choice):
    """Also takes the names in any order, as text with commas or as a list."""

    def parse(self, value: Any) -> str:
        names = value.split(",") if isinstance(value, str) else value
        if isinstance(names, list | tuple):
            for word, closures in CLOSURE_SETS.items():
                if {str(name).strip() for name in names} in ({word}, set(closures)):
                    return word
        raise self.refuse(value, f"one or more of {', '.join(CLOSURES)} with commas between; or all, or none")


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
        _Mixture("initial", "Initial opinions", "uniform", help="A preset, or alpha:beta:weight,…"),
        Text(
            "opinions", "Opinions from", None, help="Start from this node attribute instead of the mixture."
        ),
        OpinionMap("opinion_map", "Opinion for each value", None, help="For words: l:0,n:0.5,c:1."),
        Switch("rescale", "Rescale the values to [0, 1]", False),
        Text("node_table", "Node table", None, help="A file keyed by node; its columns become attributes."),
        Text(
            "node_table_checksum",
            "Node table’s checksum",
            None,
            help="The SHA-256 that the node table must have.",
        ),
        Text(
            "node_table_encoding",
            "Node table’s encoding",
            None,
            help="That of the node table's text, such as gbk.",
        ),
        S,
        _Changes("s_changes", "Changes of s", (), help="step:s,… sets s anew once that many steps are done."),
        _Mixture("s_mixture", "s for each node, drawn from", None, help="A preset, or alpha:beta:weight,…"),
        Text(
            "s_attribute",
            "s for each node, from attribute",
            None,
            help="A node attribute with values in [0, 1].",
        ),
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
        CONFIDENCE,
        PREJUDICE,
        Number("zealots", "Share of zealots", 0.0, low=0, high=1, help="The share of nodes that never move."),
        Number("zealot_opinion", "Zealots’ opinion", 1.0, low=0, high=1, help="The zealots' opinion."),
        Choice(
            "zealot_placement",
            "Zealots are",
            "random",
            options={"random": "Random nodes", "best-connected": "The best-connected nodes"},
        ),
        replace(
            STEPS,
            name="zealot_step",
            label="Zealots arrive at step",
            default=0,
            help="The step at which the zealots appear.",
        ),
        Number(
            "media", "Media audience", 0.0, low=0, high=1, help="The share of nodes that hear a media source."
        ),
        Number("media_opinion", "Media opinion", 1.0, low=0, high=1),
        MEDIA_WEIGHT,
        replace(
            STEPS,
            name="media_step",
            label="Media arrives at step",
            default=0,
            help="The step at which the media source appears.",
        ),
        Edits(
            "edits",
            "Node edits",
            (),
            help="step:set:node:opinion, step:pin:node:opinion or step:release:node.",
        ),
        _Closures(
            "closure",
            "Theory",
            "paper",
            options=dict.fromkeys(CLOSURE_SETS, ""),
            help="Which mean fields the run is compared with. both is paper,exact.",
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
    return READ_OPTIONS if is_file(network) else ()
