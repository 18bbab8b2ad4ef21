"""What a reader must know before the first figure: a replaced model, or differing tables."""

from collections.abc import Iterator
from pathlib import Path

from ..layout import REFERENCE
from .blocks import Paragraph
from .provenance import shown_command
from .view import RunView
from .wording import listed

_MODELS = {"economy": "economy", "energy": "energy model"}
_LEFT_OUT = {
    "economy": ("sectors", "welfare", "the DSGE models"),
    "energy": ("the energy mix", "energy flows", "investment", "capture"),
}
_NEED_BOTH = ("the reconciliation", "the runs alone", "the stock-flow models")
_EXAMPLES = Path(__file__).parents[1] / "examples"
_STYLE = "caveat"


def caveats(run: RunView) -> Iterator[Paragraph]:
    if run.replaced:
        yield Paragraph(_replaced(run), _STYLE)
    for name in run.policies:
        yield from (Paragraph(text, _STYLE) for text in _other_tables(run, name))


def _other_tables(run: RunView, name: str) -> Iterator[str]:
    differing = _differing_overrides(run, name)
    of_health = [key for key, table in differing if table.startswith("health/")]
    if of_link := [key for key, table in differing if not table.startswith("health/")]:
        yield (
            f"{name} and {REFERENCE} were run on different tables ({_see(of_link)}). So {name}'s "
            f"changes against {REFERENCE} include the effect of those rows, and not only that of "
            "policy."
        )
    if of_health:
        yield (
            f"{name} and {REFERENCE} have different health tables ({_see(of_health)}). {name}'s "
            f"deaths avoided and benefit take its own tables for both paths. Its exposure and "
            f"deaths, set beside {REFERENCE}'s, include the effect of those rows, and not only "
            "that of policy."
        )


def _see(overrides: list[str]) -> str:
    names = [f'"{name}"' for name in dict.fromkeys(overrides)]
    return f"the override{'s' if len(names) > 1 else ''} {listed(names)}, under Provenance"


def _replaced(run: RunView) -> str:
    link = run.results.manifest["configuration"]["link"]
    sentences = [
        f"ddplink's {_MODELS[side]} was replaced by the command "
        f"{shown_command(link[f'{side}_command'])}, and no figure here comes from the shipped one."
        for side in run.replaced
    ]
    words = (word for side in run.replaced for word in link[f"{side}_command"])
    if any(Path(word).is_relative_to(_EXAMPLES) for word in words):
        sentences.append("That is an example with made-up parameters: do not quote these figures.")
    left_out = [*(what for side in run.replaced for what in _LEFT_OUT[side]), *_NEED_BOTH]
    sentences.append(f"Left out, as they need more than the hand-off: {listed(left_out)}.")
    if "energy" in run.replaced:
        sentences.append(
            "The command's answers keep to each scenario's caps and tax. Whether it followed "
            "the constraints on technologies could not be checked. What it does not model "
            "shows as zero, in totals too."
        )
    return " ".join(sentences)


def _differing_overrides(run: RunView, name: str) -> list[tuple[str, str]]:
    """The name and table of each change that only one of the two makes, whatever its source."""
    own, reference = (
        {key: change | {"source": ""} for key, change in scenario["overrides"].items()}
        for scenario in (run.results.manifest["scenarios"][n] for n in (name, REFERENCE))
    )
    pairs = ((own, reference), (reference, own))
    return [
        (key, change["table"])
        for one, other in pairs
        for key, change in one.items()
        if change not in other.values()
    ]
