"""What a user should know before trusting a run."""

from ..results.frame import Frame
from ..results.theory import caveats


def notes_on(frame: Frame) -> tuple[str, ...]:
    """What was assumed about the network and the opinions, and where the theory does not apply."""
    if cause := frame.scenario.no_theory_for:
        return (*frame.notes, f"There is no theory for {cause}.")
    outside = "; ".join(caveats(frame.scenario, frame.network))
    return (
        *frame.notes,
        *([f"Outside the theory: {outside}."] if outside else []),
        *(f"A theory is missing: {problem}." for problem in frame.theory_problems),
    )
