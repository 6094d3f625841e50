"""What a scenario does to a run from outside: zealots, a media source, and edits of single nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..common.arrays import Ints
from ..common.parameters import Parameter
from ..common.seeds import Purpose, stream
from ..dynamics.settings import OPINION, STEPS
from ..dynamics.simulation import Simulation
from ..networks.network import Network

if TYPE_CHECKING:
    from . import Scenario


class Edit(NamedTuple):
    """After `step` steps, "set" or "pin" a node's opinion, or "release" the node."""

    step: int
    action: str
    node: int
    opinion: float | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


class Edits(Parameter):
    def parse(self, value: Any) -> tuple[Edit, ...]:
        edits = []
        try:
            for edit in (
                [part.split(":") for part in value.split(",") if part] if isinstance(value, str) else value
            ):
                step, action, node, opinion = Edit(*edit)
                if action not in ("set", "pin", "release") or (opinion is None) != (action == "release"):
                    raise ValueError(action)
                checked = None if opinion is None else OPINION.parse(opinion)
                edits.append(Edit(STEPS.parse(step), action, STEPS.parse(node), checked))
        except (TypeError, ValueError):
            raise self.refuse(
                value, "edits such as 3:pin:17:0.9,8:release:17, with opinions in [0, 1]"
            ) from None
        return tuple(sorted(edits, key=lambda edit: edit.step))


def timeline(scenario: Scenario) -> list[tuple[Any, ...]]:
    """Every intervention as a tuple that begins with its step, in the order in which they happen."""
    events: list[tuple[Any, ...]] = []
    if scenario.zealots:
        events.append(
            (
                scenario.zealot_step,
                "zealots",
                scenario.zealots,
                scenario.zealot_opinion,
                scenario.zealot_placement,
            )
        )
    if scenario.media:
        events.append(
            (scenario.media_step, "media", scenario.media, scenario.media_opinion, scenario.media_weight)
        )
    return sorted([*events, *scenario.edits], key=lambda event: event[0])


def zealots(scenario: Scenario, network: Network) -> Ints:
    """The nodes that become zealots: the same ones in every replica."""
    order = _shuffled(scenario, network, Purpose.ZEALOTS)
    if scenario.zealot_placement == "best-connected":
        order = order[np.argsort(-network.in_degrees[order], kind="stable")]
    return _share_of(order, scenario.zealots)


def intervene(scenario: Scenario, simulation: Simulation) -> None:
    """Do whatever the scenario has for the step that the simulation has just reached."""
    network = simulation.network
    for step, action, *details in timeline(scenario):
        if step != simulation.t:
            continue
        if action == "zealots":
            simulation.pin(zealots(scenario, network), scenario.zealot_opinion)
        elif action == "media":
            audience = _share_of(_shuffled(scenario, network, Purpose.AUDIENCE), scenario.media)
            simulation.add_media(audience, scenario.media_opinion, scenario.media_weight)
        elif action == "release":
            simulation.release(details[0])
        else:
            (simulation.pin if action == "pin" else simulation.set_opinion)(*details)


def _shuffled(scenario: Scenario, network: Network, purpose: Purpose) -> Ints:
    return stream(scenario.seed, purpose).permutation(network.size)


def _share_of(nodes: Ints, share: float) -> Ints:
    return nodes[: max(1, round(share * len(nodes)))]
