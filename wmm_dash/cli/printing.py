"""Prints a command's result, for a reader or as JSON."""

import argparse
import json
from typing import Any


def add_json_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", dest="as_json", action="store_true", help="Print the result as JSON.")


def print_result(result: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(result))
        return
    for key, value in result.items():
        for item in value if isinstance(value, list) else [value]:
            text = {True: "yes", False: "no", None: "none"}[item] if isinstance(item, bool | None) else item
            print(f"{key.replace('_', ' '):<20}{f'{text:.6g}' if isinstance(text, float) else text}")
