"""`faultlens sweep`."""

import sys
from argparse import ArgumentParser, Namespace

from faultlens.analysis.margins import DEFAULT_POINTS, MOST_POINTS, Sweep, sweep
from faultlens.checks.verdicts import decide
from faultlens.cli import json_output, plotting, shared, terminal
from faultlens.cli.verdicts import verdict_as_json
from faultlens.model.errors import UsageError
from faultlens.model.overriding import range_from
from faultlens.present import margins, plots, published
from faultlens.present.svg_file import svg_file
from faultlens.present.sweep_plots import sweep_plots


def configure(parser: ArgumentParser) -> None:
    shared.add_files(parser)
    add = parser.add_argument
    add(
        "--vary",
        required=True,
        action="append",
        metavar="NAME=LOW..HIGH",
        help="a parameter, an event or mission; NAME alone takes its declared range",
    )
    add(
        "--points",
        type=shared.number(2, MOST_POINTS, whole=True),
        default=DEFAULT_POINTS,
        metavar="N",
        help=f"try N values (default {DEFAULT_POINTS})",
    )
    add("-o", "--output", metavar="OUT.svg", help="plot each figure; - is standard output")
    shared.add_options(parser, "csv")


def run(arguments: Namespace) -> int:
    if arguments.vary[1:] or arguments.event:
        raise UsageError(
            "A sweep varies one name, and answers the model's queries. It takes one `--vary`, and no `--event`."
        )
    plotting.check_output(arguments)
    shared.require_room_for_a_table(arguments)
    model = shared.load(arguments, needs_top=False)
    if not model.queries:
        raise UsageError("The model has no queries to sweep. Add one, such as `assert \\avg(NAME) < 1e-3;`.")
    name, has_range, ends = arguments.vary[0].partition("=")
    within = range_from(model, name, ends if has_range else None)
    with terminal.progress() as control:
        answer = sweep(model, within, arguments.points, decide, shared.options_of(arguments), control)
    if not any(each.verdicts for each in answer.points):
        raise UsageError(answer.points[0].refusal)
    if arguments.output:
        if not (drawn := sweep_plots(answer)):
            raise UsageError("No query has a known figure to plot.")
        shared.save(arguments, model, svg_file(plots.svg(drawn, standalone=True)))
    if shared.is_standard_output(arguments):
        return shared.status_of(answer)
    if arguments.format == "json":
        _json(answer, arguments.output)
    elif arguments.format == "csv":
        sys.stdout.buffer.writelines(margins.sweep_csv(answer))
        terminal.note(margins.summary(answer), " ", margins.method(answer))
    else:
        _text(answer)
    return shared.finish(arguments, answer)


def _json(answer: Sweep, output: str | None) -> None:
    within = answer.range
    points = [
        {
            "value": within.in_base_unit(each.value),
            "requirements_met": each.requirements_met,
            "error": each.refusal,
            "results": list(map(verdict_as_json, each.verdicts)),
        }
        for each in answer.points
    ]
    ranges = [[within.in_base_unit(each.low), within.in_base_unit(each.high)] for each in answer.stretches]
    facts = {"name": within.name, "points": points, "ranges": ranges, **({"output": output} if output else {})}
    json_output.write(facts | published.common(answer, None))


def _text(answer: Sweep) -> None:
    terminal.say(terminal.styled(margins.summary(answer), "strong"))
    terminal.show(margins.sweep_table(answer))
    terminal.say()
    for verdict in margins.asked(answer):
        terminal.say(f"Line {verdict.line}: {margins.title_of(verdict, 100)}")
    terminal.say("\n", margins.method(answer))
