"""What a study is: a measurement, made at every combination of some settings."""

from __future__ import annotations

import itertools
import math
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..common.errors import InputError, quote
from ..common.parameters import Choice, Number, Text
from ..common.text_files import decoded
from ..networks.generators import GENERATORS
from ..scenario import Scenario
from ..scenario.formats import check_version

MEASURE = Choice(
    "measure", "Measure", "final", options={"final": "Final states", "accuracy": "Accuracy of the theory"}
)
_STEPS = Number("steps", "Steps", 10, low=1, high=1000, whole=True)
_TITLE = Text("title", "Title", "Sweep")
#: The paper's numbers of replicas for testing the theory, where they are not 100.
_ACCURACY_REPLICAS = {"caltech": 300, "georgetown": 25}
_FINAL_RUNS = 20


@dataclass(frozen=True)
class Study:
    """A grid of scenarios, called cells.

    Attributes:
        axes: The values of each setting that is swept.
        settings: Those that all cells share. `replicas` is the number of independent runs in a cell.
        measure: "final" runs each to its end; "accuracy" compares the first `steps` with the theory.
    """

    axes: Mapping[str, list[Any]]
    settings: Mapping[str, Any] = field(default_factory=dict)
    measure: str = MEASURE.default
    steps: int = _STEPS.default
    title: str = _TITLE.default
    name: str = "sweep"
    most_cells: int = 100_000

    def __post_init__(self) -> None:
        for parameter in (MEASURE, _STEPS, _TITLE):
            object.__setattr__(self, parameter.name, parameter.parse(getattr(self, parameter.name)))
        if not self.axes:
            raise InputError("a sweep needs at least one setting with a list of values")
        for name, values in self.axes.items():
            if not isinstance(values, list) or not values:
                raise InputError(f"the sweep over {quote(name)} needs a list of one or more values")
        if (count := math.prod(self.shape)) > self.most_cells:
            raise InputError(f"the sweep has {count:,} cells and the limit is {self.most_cells:,}")
        scenarios = dict(self.cells())
        # Values as the scenario understood them, so that "0.5" and 0.5 label the same cell.
        axes = {}
        for axis, name in enumerate(self.axes):
            along = (tuple(i * (a == axis) for a in range(len(self.axes))) for i in range(self.shape[axis]))
            axes[name] = [scenarios[index].settings()[name] for index in along]
            if len(set(axes[name])) < len(axes[name]) or None in axes[name]:
                raise InputError(f"the sweep over {quote(name)} has a repeated or empty value")
        object.__setattr__(self, "axes", axes)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    def cells(self) -> Iterator[tuple[tuple[int, ...], Scenario]]:
        """Each cell's place in the grid and its scenario, with the paper's defaults for its network."""
        for index in itertools.product(*map(range, self.shape)):
            settings = {
                **self.settings,
                **{name: self.axes[name][i] for name, i in zip(self.axes, index, strict=True)},
            }
            network = str(settings.get("network", "ba"))
            replicas = _FINAL_RUNS if self.measure == "final" else _ACCURACY_REPLICAS.get(network, 100)
            yield index, Scenario(**{"replicas": replicas, "decimals": paper_decimals(network)} | settings)

    def definition(self) -> dict[str, Any]:
        """Plain values from which `from_definition` makes this study again."""
        return {
            "version": 1,
            "title": self.title,
            "measure": self.measure,
            "steps": self.steps,
            "scenario": dict(self.settings),
            "sweep": dict(self.axes),
        }

    @staticmethod
    def from_definition(definition: Mapping[str, Any]) -> Study:
        rest = dict(definition)
        check_version(rest.pop("version", 1), "study")
        axes, settings = rest.pop("sweep", {}), rest.pop("scenario", {})
        if unknown := rest.keys() - {"title", "measure", "steps"}:
            raise InputError(
                f"{quote(min(unknown))} is not part of a study; put settings under [scenario] or [sweep]"
            )
        if not (isinstance(axes, dict) and isinstance(settings, dict)):
            raise InputError("[scenario] and [sweep] must be tables")
        return Study(axes, settings, **rest)

    @staticmethod
    def from_toml(content: bytes, file_name: str) -> Study:
        try:
            return Study.from_definition(tomllib.loads(decoded(content)))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file_name}: {error}") from None


def paper_decimals(network: str) -> int:
    """The places to which the paper rounds opinions before it counts clusters."""
    return 14 if network in GENERATORS else 4
