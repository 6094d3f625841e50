"""How a file was understood, for a user to check before it is used."""

from dataclasses import dataclass, field
from typing import Literal

from ...common.errors import InputError
from ..network import Network

Role = Literal["source", "target", "weight", "time", "value", "unused"]


@dataclass
class Preview:
    """The readers fill this in as far as they get. Only a table has `rows`.

    Attributes:
        rows: The first cells of the first rows, titles and header included, by their lines.
        shape, header_row: Those of the likeliest reading. A `header_row` of 0 means that there is none.
        first_row: The line on which the data begin.
        roles: What that reading makes of each column. A matrix has its labels in "source".
        columns, weights: For each column, what `source` and `target` call it, and what `weight` does.
        sheets: The titles of a workbook's sheets, beginning with the one on show.
        encoding: That of the text, if it is not Unicode.
    """

    rows: dict[int, list[str]] = field(default_factory=dict)
    shape: str = "auto"
    header_row: int = 0
    first_row: int = 1
    roles: list[Role] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    encoding: str = ""
    network: Network | None = None
    problem: InputError | None = None

    def assign(self, weight: str, role: Role) -> None:
        """Give a role to the column that `weight` calls by this name, if the table has one."""
        if weight in self.weights and self.shape != "matrix":
            self.roles[self.weights.index(weight)] = role
