"""`faultlens cutsets`."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import suppress

from faultlens.analysis.answers import CutSets, Figure, Selection, WeighedSet
from faultlens.analysis.defaults import pose_by_default
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.analysis.status import Status
from faultlens.cli import limits, measuring, set_table, shared, streams, terminal
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.model.overriding import rate_from
from faultlens.present import figures, wording
from faultlens.present.numbers import whole
from faultlens.present.table import Column, Table
from faultlens.syntax.measures import PROB

_DESCRIBED_SETS = 20


def configure(parser: ArgumentParser) -> None:
    shared.add_files(parser)
    shared.add_listing(parser, "sets")
    parser.add_argument(
        "--max-order", type=shared.number(0, whole=True), metavar="K", help="only sets of at most K events"
    )
    parser.add_argument(
        "--cutoff",
        type=_cutoff,
        metavar="P",
        help="list only sets whose figure is P or more; a rate is per hour unless it has a unit, as in 1e-6/y",
    )
    parser.add_argument("--paths", action="store_true", help="minimal path sets in place of cut sets")
    measuring.add_measure(parser, measuring.STATED)
    limits.add_tolerance(parser)
    shared.add_options(parser, "csv")


class _Rate(float):
    """A cutoff that was given with a unit. It is per hour."""


def _cutoff(text: str) -> float:
    try:
        return shared.number(0)(text)
    except ArgumentTypeError:
        with suppress(UsageError):
            return _Rate(rate_from(text))
        raise


def run(arguments: Namespace) -> int:
    selection = Selection(arguments.limit, arguments.max_order, arguments.cutoff, arguments.paths)

    def show_unanswered(status: Status) -> None:
        _show(arguments, CutSets(status=status, selection=selection), iter(()), None)

    with limits.one_question(arguments, show_unanswered) as control:
        model = shared.load(arguments)
        measure = measuring.measure_in(arguments, model) or (PROB if selection.paths else None)
        question = pose_by_default(model, arguments.event, measure, limits.options_of(arguments), control)
        if isinstance(selection.cutoff, _Rate) and (selection.paths or not question.measure.is_per_hour):
            raise UsageError("These sets have a probability, so the cutoff must be a plain number.")
        answer, sets = cut_sets(question, selection)
        beside = None if selection.paths else measuring.own_figure_line(arguments, question)
    return _show(arguments, answer, sets, model, beside)


def _write_json(answer: CutSets, sets: Iterator[WeighedSet]) -> None:
    from faultlens.cli import json_output
    from faultlens.present import published

    facts = {
        **json_output.subject(answer),
        **published.of_listing(answer),
        "found": answer.found,
        "proven_leading": None if answer.ranked else answer.proven_leading,
        **json_output.figures(answer),
        **(
            {"with_event": [json_output.one_set(each, answer.measure) for each in answer.with_event.sets]}
            if answer.with_event
            else {}
        ),
        "sets": json_output.Sets(sets, answer.measure, answer.orders),
    }
    json_output.write(facts)


def _describe(model: Model, answer: CutSets) -> None:
    """Says what the events of the leading sets are."""
    names = dict.fromkeys(name for each in wording.shown_sets(answer)[:_DESCRIBED_SETS] for name in each.events)
    texts = {name: text for name in names if (text := model.events[name].description)}
    terminal.show(Table(Column("Event", list(texts)), Column("Description", list(texts.values()))))


def _show(
    arguments: Namespace, answer: CutSets, sets: Iterator[WeighedSet], model: Model | None, beside: str | None = None
) -> int:
    found = answer.found
    if arguments.format == "json":
        _write_json(answer, sets)
        return shared.status_of(answer)
    if arguments.format == "csv":
        from faultlens.present.spreadsheets import sets_csv

        sys.stdout.buffer.writelines(streams.while_read(sets_csv(answer, sets, model.basic_events if model else ())))
    else:
        count = wording.set_count(answer, f"minimal {'path' if arguments.paths else 'cut'} set")
        if arguments.max_order is not None:
            count += f"{'; sought' if answer.count is None else ''} up to order {arguments.max_order}"
        terminal.headline(answer.event, count)
        if found:
            terminal.say(
                f"By order{'' if answer.count is not None else ', at least'}: {wording.by_order(answer.by_order)}"
            )
        terminal.say(f"{figures.title(answer.measure)}: {figures.stated(answer)}{figures.when_of(answer)}")
        if beside:
            terminal.say(beside)
        shown, base = answer.with_event.sets if answer.with_event else sets, wording.share_base(answer)
        set_table.write(
            shown,
            answer.measure,
            answer.units,
            base,
            weighed=bool(model and model.laws),
            orders=set_table.orders_in(answer),
        )
        if model:
            _describe(model, answer)
    tell = terminal.say if arguments.format == "text" else terminal.note
    if arguments.cutoff is not None:
        least = figures.text(Figure.of(answer.measure, arguments.cutoff), answer.units, 4)
        tell(f"Only sets with a {answer.measure.noun} of {least} or more are listed.")
    if not answer.listed_all and len(answer.sets) == arguments.limit < found:
        more = f"{'up to ' if arguments.cutoff else ''}{whole(found - len(answer.sets))} more"
        tell(f"… {more if answer.count is not None else 'more were found'}; use --limit or --all to list them.")
    return shared.finish(arguments, answer)
