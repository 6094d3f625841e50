"""The order of a long table's rounds, where their names settle it."""

import re
import warnings

import numpy as np
import pandas as pd

_NUMBERED = re.compile(r"(\D*?)(-?\d+(?:\.\d+)?)(\D*)")
_YEAR_FIRST = re.compile(r"\d{4}\D")
_SEQUENCES = (
    (
        *("baseline", "start", "pre", "pretest", "before", "initial", "during", "mid", "post", "posttest"),
        *("after", "revised", "end", "final", "delayed", "followup"),
    ),
    ("first", "second", "third", "fourth", "fifth", "sixth"),
)


def in_order(names: list[str]) -> list[str] | None:
    """Numbers, names that differ in one number, dates, and words such as pre and post2. Otherwise None."""
    spelled = [name.casefold() for name in names]
    words = [re.sub(r"[\W\d_]", "", name) for name in spelled]
    numbered = [match for name in spelled if (match := _NUMBERED.fullmatch(name))]
    if len(numbered) == len(names) and len({(match[1], match[3]) for match in numbered}) == 1:
        # In "round-1" the dash is no minus.
        orders = {_order([float(match[2].lstrip("-" if match[1] else "")) for match in numbered])}
    elif sequence := next((known for known in _SEQUENCES if set(words) <= set(known)), None):
        keys = [
            (sequence.index(word), int(re.sub(r"\D", "", name) or 0))
            for word, name in zip(words, names, strict=True)
        ]
        orders = {tuple(sorted(range(len(names)), key=keys.__getitem__))}
    else:
        orders = _orders_as_dates(names)
    return [names[place] for place in orders.pop()] if len(orders) == 1 else None


def _order(keys: list[float] | pd.DatetimeIndex) -> tuple[int, ...]:
    return tuple(np.argsort(keys, kind="stable").tolist())


def _orders_as_dates(names: list[str]) -> set[tuple[int, ...]]:
    """With the day first and with the month first, as far as every name then is a date."""
    orders = set()
    for day_first in (False, not _YEAR_FIRST.match(names[0])):
        with warnings.catch_warnings(action="ignore"):  # pandas remarks on each format that it infers
            dates = pd.to_datetime(names, dayfirst=day_first, errors="coerce", utc=True)
        if not dates.hasnans:
            orders.add(_order(dates))
    return orders
