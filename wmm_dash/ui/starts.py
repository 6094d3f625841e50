"""Runs that are worth watching. The bare address opens the first; each has a picture in `assets/pictures`."""

from typing import NamedTuple


class Start(NamedTuple):
    title: str
    about: str
    query: str


STARTS = {
    "camps": Start(
        "Two camps",
        "Two camps, mixed on a grid, sort themselves into patches.",
        "network=lattice&initial=bimodal&s=0.3&closure=paper,pair",
    ),
    "hubs": Start(
        "One voice",
        "On a network with hubs, everyone comes to agree.",
        "network=ba&nodes=400&m=4&k=4&initial=bimodal&s=0.3&closure=paper,pair",
    ),
    "zealots": Start(
        "Zealots",
        "The best-connected twentieth never change their minds.",
        "network=ba&nodes=400&m=3&k=3&s=0.3&zealots=0.05&zealot_placement=best-connected&closure=paper,pair",
    ),
    "club": Start(
        "A real club",
        "A karate club that split in two stays split.",
        "network=karate&opinions=club&opinion_map=Mr.+Hi:0,Officer:1&s=0.3&closure=paper,pair",
    ),
}
