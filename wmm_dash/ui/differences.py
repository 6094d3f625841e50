"""The settings of a scenario that differ from their defaults: in words, and how each is taken back."""

from typing import Any

from ..common.parameters import Choice, Parameter, Switch
from ..networks.catalogue import REAL
from ..networks.generators import GENERATORS
from ..scenario import Scenario
from ..scenario.settings import SETTINGS, options_of

#: These go with the setting that they describe, and are not listed apart from it.
_PARTS = {"network": ("checksum",), "node_table": ("node_table_checksum", "node_table_encoding")}
#: What cannot outlast a setting.
_DEPENDENTS = {
    "node_table": ("opinions", "s_attribute"),
    "zealots": ("zealot_step", "zealot_opinion", "zealot_placement"),
    "media": ("media_step", "media_opinion", "media_weight"),
}
_LONGEST = 60


def parameters_of(network: str) -> dict[str, Parameter]:
    """Every setting that a scenario on this network takes."""
    return {"network": SETTINGS["network"]} | {p.name: p for p in options_of(network)} | SETTINGS


def differences(scenario: Scenario) -> dict[str, str]:
    """By the name of each, a phrase with its value."""
    values, defaults = scenario.settings(), _defaults(scenario)
    unlisted = {part for owner, parts in _PARTS.items() if values[owner] != defaults[owner] for part in parts}
    return {
        name: phrase(parameter, values[name])
        for name, parameter in parameters_of(scenario.network).items()
        if values[name] != defaults[name] and name not in unlisted
    }


def undoing(scenario: Scenario, name: str) -> dict[str, Any]:
    """The changes that take one of the `differences` back."""
    defaults = _defaults(scenario)
    return {key: defaults[key] for key in (name, *_PARTS.get(name, ()), *_DEPENDENTS.get(name, ()))}


def phrase(parameter: Parameter, value: Any) -> str:
    if isinstance(parameter, Switch):
        return parameter.label if value else f"{parameter.label}: no"
    if parameter.name == "network":
        value = GENERATORS[value].title if value in GENERATORS else REAL.get(value, value)
    elif isinstance(parameter, Choice):
        value = parameter.options.get(value) or value
    text = f"{parameter.label}: {value}"
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"


def _defaults(scenario: Scenario) -> dict[str, Any]:
    return Scenario(network=scenario.network).settings() | {"network": SETTINGS["network"].default}
