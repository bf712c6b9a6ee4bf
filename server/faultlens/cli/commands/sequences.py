"""`faultlens sequences`."""

import sys
from argparse import ArgumentParser, Namespace

from faultlens.analysis.branches import with_branches
from faultlens.analysis.sequence_ranks import Ranking, listed, ranked
from faultlens.analysis.sequences import Consequence, Sequences, sequences
from faultlens.cli import json_output, limits, measuring, shared, terminal
from faultlens.cli.plant_files import each_alone
from faultlens.formats.files import File, read_file
from faultlens.model.graph import Model
from faultlens.present import published
from faultlens.present.numbers import counted
from faultlens.present.sequences import NAMES, end_state_columns, ranked_columns, sequences_csv, total_line
from faultlens.present.svg_file import svg_file
from faultlens.present.table import Column, Table


def configure(parser: ArgumentParser) -> None:
    shared.add_files(parser)
    parser.add_argument("-o", "--output", metavar="OUT.svg", help="draw the event trees; - is standard output")
    parser.add_argument(
        "--limit", type=shared.number(0, whole=True), metavar="N", help="list only the N leading sequences"
    )
    measuring.add_measure(parser, measuring.OWN)
    limits.add_tolerance(parser)
    shared.add_options(parser, "csv")


def run(arguments: Namespace) -> int:
    if arguments.output:
        shared.require_ending(arguments, ".svg")
    shared.require_room_for_a_table(arguments)
    files = [read_file(path) for path in dict.fromkeys(arguments.files)]
    answer = (each_alone(arguments, files) if files[1:] else None) or _of_one_model(arguments, files)
    ranking = ranked(answer)
    if shared.is_standard_output(arguments):
        for remark in shared.remarks(answer):
            terminal.note(remark)
        return shared.status_of(answer)
    if arguments.format == "json":
        _json(answer, ranking, arguments)
    elif arguments.format == "csv":
        rows = [each.row for each in listed(answer, ranking, arguments.limit)]
        sys.stdout.buffer.writelines(sequences_csv(answer, rows))
    else:
        _text(answer, ranking, arguments.limit)
        if arguments.output:
            terminal.say(f"\nWrote {arguments.output}")
    return shared.finish(arguments, answer)


def _of_one_model(arguments: Namespace, files: list[File]) -> Sequences:
    model, options = shared.load(arguments, files, needs_top=False), limits.options_of(arguments)
    with terminal.progress(arguments.started if arguments.timeout else None) as control:
        answer = sequences(model, arguments.event, measuring.measure_in(arguments, model), options, control)
        if arguments.output:
            _draw(arguments, model, with_branches(model, answer, options, control))
    return answer


def _draw(arguments: Namespace, model: Model, answer: Sequences) -> None:
    from faultlens.present.event_tree import draw_event_trees

    events = {each.event for each in answer.rows}
    trees = [
        name
        for name, tree in model.event_trees.items()
        if any(each.event in events for each in tree.sequences.values())
    ]
    svg = draw_event_trees(model, answer, None if trees[1:] else trees[0], standalone=True)
    shared.save(arguments, model, svg_file(svg))


def _figures(found: Consequence) -> dict[str, object]:
    fields, log = published.of_consequence(found), found.given.log if found.given else None
    return fields | {key: json_output.Tiny(fields[key], log) for key in ("probability", "lower", "upper")}


def _json(answer: Sequences, ranking: Ranking, arguments: Namespace) -> None:
    rows = [
        {key: getattr(each.row, key) for key in (*NAMES, "event", "file")}
        | _figures(each.row.consequence)
        | {"rank": each.rank, "share": each.share, "end_state_share": each.end_state_share}
        for each in listed(answer, ranking, arguments.limit)
    ]
    ends = {name: _figures(each) for name, each in answer.end_states.items()}
    totals = {"count": len(answer.rows), "total": ranking.total and ranking.total.value}
    written = {"output": arguments.output} if arguments.output else {}
    common = published.common(answer, answer.measure)
    json_output.write({"sequences": rows, "end_states": ends, **totals, **written, **common})


def _text(answer: Sequences, ranking: Ranking, limit: int | None) -> None:
    shown, ends = ranking.sequences[:limit], ranking.end_states
    rows, has_several_files = [each.row for each in shown], len({row.file for row in answer.rows}) > 1
    names = Table(
        Column("#", [str(each.rank) for each in shown], has_figures=True),
        Column("File", [row.file if has_several_files else "" for row in rows]),
        Column("Initiator", [row.initiator for row in rows]),
        Column("Sequence", [row.name for row in rows]),
        Column("End state", [row.end_state or "" for row in rows]),
        *ranked_columns(answer, shown),
    )
    terminal.say(terminal.styled(counted(len(answer.rows), "sequence"), "strong"))
    terminal.show(names.without_empty_columns())
    if len(shown) < len(answer.rows):
        terminal.say(f"… {len(answer.rows) - len(shown):,} more; leave out --limit to list them.")
    terminal.say("\n", total_line(answer, ranking))
    totals = end_state_columns(answer, ends).columns
    terminal.show(Table(Column("End state", ends), *totals).without_empty_columns())
