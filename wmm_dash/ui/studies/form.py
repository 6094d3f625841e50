"""The Studies page's form: which study, on which network, and for a sweep its settings. It is also a link."""

import csv
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import panel as pn

from ...common.errors import InputError
from ...common.parameters import Choice
from ...networks.catalogue import REAL, Catalogue, is_file
from ...networks.generators import GENERATORS
from ...scenario import Scenario
from ...scenario.formats import VERSION
from ...scenario.settings import SETTINGS, options_of
from ...studies.paper import TITLES, paper_studies
from ...studies.study import MEASURE, Study
from ..controls.widgets import grid, stack, styled, widget_for
from ..differences import parameters_of, phrase
from ..transport.loop import on_loop

OWN = "own"
STUDY = Choice("study", "Study", next(iter(TITLES)), options=TITLES | {OWN: "Your own sweep"})
_NOT_SWEPT = ("network", "checksum", "node_table", "node_table_checksum", "node_table_encoding", "closure")
_AXIS, _AXES = "sweep.", 4


class StudyForm:
    """`changed` is called after any change.

    Attributes:
        files: By a file's name, the settings that identify it and say how it is read.
        shared: The other settings that all cells of a sweep have, which come from a link.
    """

    def __init__(self, catalogue: Catalogue, changed: Callable[[], None]) -> None:
        self.files: dict[str, dict[str, Any]] = {}
        self.shared: dict[str, Any] = {}
        networks = {"As in the paper": ""} | {generator.title: name for name, generator in GENERATORS.items()}
        networks |= {title: name for name, title in REAL.items()} | {name: name for name in catalogue.files()}
        self.study = widget_for(STUDY)
        self.network = styled(pn.widgets.Select, label="Network", options=networks)
        self._component = widget_for(SETTINGS["component"])
        self._runs = styled(
            pn.widgets.IntInput, label="Runs in each cell", value=None, placeholder="standard"
        )
        self._measure = widget_for(MEASURE)
        self._axes = [
            (
                styled(pn.widgets.Select, label=f"Setting {n}"),
                styled(pn.widgets.TextInput, label=f"Values {n}"),
            )
            for n in range(1, _AXES + 1)
        ]
        fields = [widget for pair in self._axes for widget in pair]
        self._sweep = stack(self._measure, grid(*fields))
        self.choice = stack(self.study, self.network, self._component)
        self.details = stack(self._runs, self._sweep)
        self._shared_by = ""
        for widget in (self.study, self.network):
            widget.param.watch(on_loop(self._offer_settings), "value")
        for widget in (self.study, self.network, self._component, self._runs, self._measure, *fields):
            widget.param.watch(on_loop(lambda event: changed()), "value")
        self._offer_settings()
        self._axes[0][0].value, self._axes[0][1].value = "s", "0.1, 0.5, 0.9"

    @property
    def from_a_file(self) -> bool:
        return bool(self.network.value) and is_file(self.network.value)

    @property
    def phrases(self) -> dict[str, str]:
        """The shared settings that are in force, in words."""
        parameters = parameters_of(self.network.value or "ba")
        swept = {menu.value for menu, _ in self._axes} | {"node_table_checksum"}
        shown = {name: value for name, value in self.shared.items() if name not in swept}
        return {
            name: phrase(parameters[name], value) for name, value in shown.items() if self.study.value == OWN
        }

    def use_file(self, name: str, settings: dict[str, Any]) -> None:
        self.files[name] = settings
        self.network.param.update(options=self.network.options | {name: name}, value=name)

    def follow(self, query: dict[str, str]) -> None:
        """Fill the form in from a link. Whatever else it has is a scenario, as in a link to the live page."""
        rest = dict(query)
        self.study.value = STUDY.parse(rest.pop("study", STUDY.default))
        self._measure.value = MEASURE.parse(rest.pop("measure", MEASURE.default))
        self._runs.value = SETTINGS["replicas"].parse(rest.pop("runs")) if "runs" in rest else None
        axes = {key.removeprefix(_AXIS): rest.pop(key) for key in query if key.startswith(_AXIS)}
        scenario, problems = Scenario.from_query(rest)
        if problems:
            raise InputError(problems[0])
        values, name = scenario.settings(), scenario.network
        given = {key: values[key] for key in rest.keys() - {"v", "network", "closure", "replicas"}}
        # A study's own default for the decimals differs from the page's.
        usual = Scenario(network=name).settings() | {"decimals": None}
        given = {key: value for key, value in given.items() if value != usual[key]}
        if is_file(name):
            self._component.value = given.pop("component", "all")
            self.use_file(
                name, {key: given.pop(key) for key in ("checksum", *scenario.options) if key in given}
            )
        elif "network" in rest:
            self.network.value = name
        self.shared, self._shared_by = dict(sorted(given.items())), self.network.value
        self._offer_settings()
        offered = self._axes[0][0].options.values()
        if len(axes) > _AXES or not all(key in offered for key in axes):
            raise InputError(f"a sweep here can be over {_AXES} of {', '.join(filter(None, offered))}")
        for (menu, field), axis in zip(self._axes, axes.items(), strict=False):
            menu.value, field.value = axis

    def query(self) -> str:
        network, own = self.network.value, self.study.value == OWN
        parts = {
            "page": "studies",
            "study": self.study.value,
            "network": network or None,
            "runs": self._runs.value,
        }
        parts |= self._file_settings() | (self.shared | {"measure": self._measure.value} if own else {})
        parts |= {_AXIS + menu.value: field.value for menu, field in self._axes if own and menu.value}
        return urlencode(
            {key: value for key, value in parts.items() if value is not None} | {"v": VERSION}, safe=":,/"
        )

    def studies(self) -> list[Study]:
        network = self.network.value
        settings = self._file_settings() | (
            {} if self._runs.value is None else {"replicas": self._runs.value}
        )
        if self.study.value != OWN:
            return paper_studies(self.study.value, [network] if network else [], settings)
        axes: dict[str, list[Any]] = {"network": [network or "ba"]}
        for menu, field in self._axes:
            if menu.value:
                values = next(csv.reader([field.value[:10_000]], skipinitialspace=True), [])
                axes[menu.value] = [value.strip() for value in values if value.strip()]
        shared = {name: value for name, value in self.shared.items() if name not in axes}
        return [Study(axes, shared | settings, self._measure.value, most_cells=2000)]

    def _file_settings(self) -> dict[str, Any]:
        return (
            self.files.get(self.network.value, {}) | {"component": self._component.value}
            if self.from_a_file
            else {}
        )

    def _offer_settings(self, *events: object) -> None:
        network = self.network.value or "ba"
        self._sweep.visible, self._component.visible = self.study.value == OWN, self.from_a_file
        if self.shared and self.network.value != self._shared_by:
            moved = (
                Scenario(network=self._shared_by or "ba", **self.shared).replace(network=network).essentials()
            )
            self.shared = {name: moved[name] for name in self.shared.keys() & moved.keys() & SETTINGS.keys()}
        self._shared_by = self.network.value
        offered = [p for p in (*options_of(network), *SETTINGS.values()) if p.name not in _NOT_SWEPT]
        for menu, _ in self._axes:
            menu.options = {"–": ""} | {parameter.label: parameter.name for parameter in offered}
