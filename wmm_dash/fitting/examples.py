"""Tables that have names: two published experiments, fetched on request, and one that is simulated."""

from pathlib import Path
from typing import Any, NamedTuple

from ..common.errors import InputError
from ..networks.catalogue import Catalogue
from ..networks.published import Published, download

_ORIGIN = (
    "https://raw.githubusercontent.com/amaatouq/task-dependence/"
    "e35045823a56a120ad87adf580d38ad76a521e28/data/prior_research_data/"
)


class Example(NamedTuple):
    """`arguments` are those of `fit`. Without a `sha256` the table is made here."""

    title: str
    about: str
    credit: str
    arguments: dict[str, Any]
    sha256: str = ""


#: What the simulated people do.
PLANTED_S = 0.4

EXAMPLES = {
    "simulated": Example(
        "Simulated people",
        "Twelve groups of nine answer four times, on a scale of 0 to 100. It needs no download.",
        f"Simulated data, not real people: each follows the median with s = {PLANTED_S}, plus noise.",
        {"rounds": [f"round_{number}" for number in range(1, 5)], "group": ["group"], "person": "person"},
    ),
    "lorenz2011": Example(
        "Lorenz et al. 2011",
        "Twelve groups of twelve estimate a quantity five times. The filter keeps the questions on which "
        "they saw every answer; network=Solo keeps those on which they saw none.",
        "Data: Lorenz, Rauhut, Schweitzer and Helbing (2011), PNAS 108(22):9020.",
        {
            "rounds": [f"response_{number}" for number in range(1, 6)],
            "group": ["session", "task"],
            "where": ["network=Decentralized_ full_info"],
            "hold_out": ["session"],
            "scale": "log",
        },
        "76158c03002be8a8f2fcc3ff9a40632c6ee6fef04e1bde1666cdfa5b917acd13",
    ),
    "gurcay2015": Example(
        "Gürçay et al. 2015",
        "Groups answer 16 questions before and after a chat. That conditions G and I are those who chatted "
        "is inferred from the counts, and that everyone heard everyone is assumed.",
        "Data: Gürçay, Mellers and Baron (2015), Journal of Behavioral Decision Making 28:250.",
        {
            "rounds": ["est1", "est2"],
            "group": ["group", "question.no"],
            "where": ["condition=G,I"],
            "hold_out": ["group"],
            "scale": "log",
        },
        "a8bab890fbe5f7f5f76e7b998faa13698253c788d3e5b2e22a573d2561b7700f",
    ),
}
EXPERIMENTS = [name for name, example in EXAMPLES.items() if example.sha256]


def experiment_file(name: str, catalogue: Catalogue, *, fetch: bool = False) -> Path:
    """A published experiment's file, from the data folder or a download. Only `fetch` starts one."""
    example, file = EXAMPLES[name], f"{name}.csv"
    if path := catalogue.stored(file):
        return path
    if fetch:
        return download(Published(example.title, file, example.sha256, _ORIGIN), catalogue.folder)
    raise InputError(
        f'{name} is not here yet: download it ("wmm-dash download {name}"), '
        f"or put {file} in the data folder (--data-dir or WMM_DATA_DIR)",
        {"Download it": {"download": True}},
    )
