"""What a scenario does to a run from outside: zealots, a media source, and edits of single nodes."""

from typing import Any

import numpy as np

from ..common.arrays import Ints
from ..common.seeds import Purpose, stream
from ..dynamics.simulation import Simulation
from ..networks.network import Network
from .description import Description


def timeline(scenario: Description) -> list[tuple[Any, ...]]:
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


def zealots(scenario: Description, network: Network) -> Ints:
    """The nodes that become zealots: the same ones in every replica."""
    order = _shuffled(scenario, network, Purpose.ZEALOTS)
    if scenario.zealot_placement == "best-connected":
        order = order[np.argsort(-network.in_degrees[order], kind="stable")]
    return _share_of(order, scenario.zealots)


def intervene(scenario: Description, simulation: Simulation) -> None:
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


def _shuffled(scenario: Description, network: Network, purpose: Purpose) -> Ints:
    return stream(scenario.seed, purpose).permutation(network.size)


def _share_of(nodes: Ints, share: float) -> Ints:
    return nodes[: max(1, round(share * len(nodes)))]
