"""`wmm-dash warm` compiles every kernel into the disk cache."""

from typing import Any


def add_command(commands: Any) -> None:
    commands.add_parser("warm", help="compile every kernel into the disk cache").set_defaults(command=_warm)


def _warm() -> None:
    from ..live.warmup import warm_up_default, warm_up_the_rest

    warm_up_default()
    warm_up_the_rest()
