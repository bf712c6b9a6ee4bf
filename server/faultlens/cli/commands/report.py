"""`faultlens report`."""

from argparse import ArgumentParser, Namespace

from faultlens.cli import limits, measuring, shared, terminal
from faultlens.cli.failures import FAILED
from faultlens.present import notes
from faultlens.present.numbers import counted
from faultlens.report.evidence import DEFAULT_LIMIT, Brief, Part, gather, parts_named
from faultlens.report.rendering import rendered


def configure(parser: ArgumentParser) -> None:
    shared.add_files(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="OUT", help="a .pdf or .html file; - is HTML on standard output")
    add(
        "--limit",
        type=shared.number(0, whole=True),
        default=DEFAULT_LIMIT,
        metavar="N",
        help=f"list N cut sets (default {DEFAULT_LIMIT})",
    )
    for name in ("title", "author", "revision"):
        add(f"--{name}", default="", metavar="TEXT", help=f"the {name}, for the title page")
    add("--sections", metavar="A,B", help=f"only these of {', '.join(part.value for part in Part)}")
    measuring.add_measure(parser, measuring.OWN)
    limits.add_tolerance(parser)
    shared.add_options(parser, several_events=True)


def run(arguments: Namespace) -> int:
    shared.require_ending(arguments, ".pdf", ".html", ".htm")
    parts = parts_named(() if arguments.sections is None else [arguments.sections])
    model = shared.load(arguments, needs_top=False)
    cover = arguments.title, arguments.author, arguments.revision
    brief = Brief(tuple(arguments.event or ()), parts, arguments.limit, measuring.measure_in(arguments, model), *cover)
    with terminal.progress() as control:
        evidence = gather(model, brief, limits.options_of(arguments), control)
        control.report("Laying out the report")
        data, warnings = rendered(evidence, arguments.output)
    shared.save(arguments, model, data)
    leading = evidence.subjects[0].sets if evidence.subjects else evidence.sequences or evidence.overview
    engine = notes.engines(leading.status)
    shared.announce(arguments, complete=evidence.complete, engine=engine, warnings=warnings)
    for warning in warnings:
        terminal.note(warning)
    if evidence.unmet:
        terminal.note(f"The report shows {counted(evidence.unmet, 'assertion')} not met or undecided.")
    if not evidence.complete:
        terminal.note("The analysis is partial, and the report says where.")
    return FAILED if evidence.unmet else shared.status_of(*evidence.answers)
