"""`faultlens explain`."""

import re
from argparse import ArgumentParser, Namespace

from faultlens.analysis.logic.explanation import explain
from faultlens.cli import json_output, shared, terminal
from faultlens.cli.failures import DONE
from faultlens.model.graph import Model
from faultlens.present import published, wording


def configure(parser: ArgumentParser) -> None:
    shared.add_files(parser)
    parser.add_argument(
        "--failed",
        action="append",
        required=True,
        metavar="A,B",
        help="the basic events that fail of themselves, in their order; quote a name that has a comma",
    )
    shared.add_options(parser)


def _names(model: Model, listing: str) -> list[str]:
    if listing in model.events:
        return [listing]
    parts = (part.strip() for part in re.findall(r'\s*"[^"]*"\s*|[^,]+', listing))
    return [part.strip('"') for part in parts if part]


def run(arguments: Namespace) -> int:
    model = shared.load(arguments)
    if arguments.engine != "auto" or arguments.cross_check:
        terminal.note("`explain` evaluates the model directly, so it uses no engine.")
    answer = explain(model, arguments.event, [name for listing in arguments.failed for name in _names(model, listing)])
    if arguments.format == "json":
        because = {name: reason._asdict() for name, reason in answer.reasons.items()}
        facts = {"event": answer.event, "fails": answer.fails, "steps": answer.steps, "reasons": because}
        json_output.write(facts | published.common(answer))
        return DONE
    terminal.say(terminal.styled(answer.event, "strong"), " fails." if answer.fails else " does not fail.")
    terminal.table(["Round>", "Fails", "Why"], wording.rounds(model, answer))
    terminal.table(["Still works", "Why"], wording.holding_out(model, answer))
    if caveat := wording.caveat(answer):
        terminal.say("\n", caveat)
    return DONE
