"""Descriptions of single settings. Python arguments, flags, links and widgets are all checked by these."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

from .errors import InputError, quote


@dataclass(frozen=True)
class Parameter:
    """A named setting that turns a value, or the text of one, into a checked value."""

    name: str
    label: str
    default: Any
    _: KW_ONLY
    help: str = ""

    def parse(self, value: Any) -> Any:
        raise NotImplementedError

    def refuse(self, value: Any, wanted: str) -> InputError:
        return InputError(f"{self.name} must be {wanted}, not {quote(value)}")


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    """A finite number from `low` to `high`, or strictly between them if `exclusive`."""

    low: float
    high: float
    whole: bool = False
    exclusive: bool = False

    def parse(self, value: Any) -> Any:
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        inside = self.low < number < self.high if self.exclusive else self.low <= number <= self.high
        if not inside or (self.whole and not number.is_integer()):
            raise self.refuse("" if value is None else value, self._wanted())
        return int(number) if self.whole else number

    def _wanted(self) -> str:
        if self.whole:
            return f"a whole number from {self.low:,} to {self.high:,}"
        if self.exclusive:
            return f"a number above {self.low:,} and below {self.high:,}"
        return f"a number from {self.low:,} to {self.high:,}"


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of a few words; `options` maps each to its wording on the page."""

    options: dict[str, str]

    def parse(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise self.refuse(value, "one of " + ", ".join(self.options))
        return value


@dataclass(frozen=True)
class Switch(Parameter):
    """On or off."""

    def parse(self, value: Any) -> bool:
        word = str(value).lower()
        if word not in {"1", "true", "yes", "on", "0", "false", "no", "off"}:
            raise self.refuse(value, "1 or 0")
        return word in {"1", "true", "yes", "on"}


@dataclass(frozen=True)
class Text(Parameter):
    """A short name, such as that of a file or a column."""

    def parse(self, value: Any) -> str:
        if not isinstance(value, str) or not 0 < len(value) <= 1000:
            raise self.refuse(value, "a name of 1 to 1,000 characters")
        return value
