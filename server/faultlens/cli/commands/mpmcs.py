"""`faultlens mpmcs`."""

from argparse import ArgumentParser, Namespace

from faultlens.analysis.answers import MostProbable
from faultlens.analysis.question import pose
from faultlens.analysis.sets.most_probable import most_probable
from faultlens.cli import json_output, limits, set_table, shared, terminal
from faultlens.present import published
from faultlens.syntax.measures import PROB


def configure(parser: ArgumentParser) -> None:
    shared.add_files(parser)
    parser.add_argument("--top", type=shared.number(1, whole=True), metavar="K", help="list the K most probable sets")
    shared.add_options(parser)


def run(arguments: Namespace) -> int:
    with limits.one_question(arguments, lambda status: _show(arguments, MostProbable(status=status))) as control:
        model = shared.load(arguments)
        answer = most_probable(
            pose(model, arguments.event, PROB, shared.options_of(arguments), control), arguments.top or 1
        )
    return _show(arguments, answer)


def _show(arguments: Namespace, answer: MostProbable) -> int:
    if arguments.format == "json":
        nothing = dict.fromkeys(["events", "probability", "log_probability"])
        first = json_output.one_set(answer.sets[0], answer.measure, answer.orders) if answer.sets else nothing
        sets = (
            json_output.Sets(answer.sets, answer.measure, answer.orders)
            if answer.status.complete or answer.sets
            else None
        )
        listed = {"sets": sets} if arguments.top else {}
        json_output.write(
            {**json_output.subject(answer), **first, **listed, **published.common(answer, answer.measure)}
        )
    elif answer.sets:
        cut_short = "" if answer.status.complete else f", {len(answer.sets):,} of the {arguments.top or 1:,} asked for"
        terminal.headline(answer.event, f"most probable minimal cut set{'s' if answer.sets[1:] else ''}{cut_short}")
        set_table.write(answer.sets, answer.measure, answer.units, None, orders=set_table.orders_in(answer))
    else:
        result = (
            "it cannot fail, so it has no cut set" if answer.status.complete else "the most probable cut set is unknown"
        )
        terminal.headline(answer.event, result)
    return shared.finish(arguments, answer)
