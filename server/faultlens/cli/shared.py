"""What the subcommands share: their options, reading the model, and how an answer ends."""

import math
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence

from faultlens.analysis.answers import Answer
from faultlens.checks.structure import structural
from faultlens.cli import streams, terminal
from faultlens.cli.excerpts import headline
from faultlens.cli.failures import DONE, PARTIAL
from faultlens.engines.registry import ENGINES
from faultlens.formats.files import File, read_file, require_other_file, write_file
from faultlens.formats.foreign import ending_of
from faultlens.formats.loading import read_model, require_readable
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.model.overriding import mission_from, with_settings
from faultlens.present import notes, wording
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Location

Warnings = list[tuple[Location, Diagnostic]]

_SHOWN_WARNINGS = 5
# The notes that say how the numbers were read.
_READING_NOTES = (
    "default-mission",
    "deviate-mean",
    "encoding",
    "unknown-column",
    "skipped-row",
    "assumed-unit",
    "copied-value",
)


def number(lowest: float, highest: float = math.inf, *, whole: bool = False) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = int(text) if whole else float(text)
        except ValueError:
            value = math.nan
        if not lowest <= value <= min(highest, sys.maxsize if whole else sys.float_info.max):
            bounds = f"{lowest:g} or more" if highest == math.inf else f"from {lowest:g} to {highest:g}"
            raise ArgumentTypeError(f"expected a {'whole ' if whole else ''}number, {bounds}, but got `{text}`")
        return value

    return parse


def _time(text: str) -> float:
    try:
        return mission_from(text)
    except UsageError as error:
        raise ArgumentTypeError(
            f"expected a number, 0 or more, or a time such as `10 y`, but got `{text}`. {error}"
        ) from None


def _setting(text: str) -> tuple[str, str]:
    name, _, expression = text.partition("=")
    if not name.strip() or not expression.strip():
        raise ArgumentTypeError(f"expected NAME=EXPRESSION, but got `{text}`")
    return name, expression


def add_files(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="the model (- is standard input); Open-PSA may have several files"
    )


def add_listing(parser: ArgumentParser, what: str) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--limit", type=number(0, whole=True), default=20, metavar="N", help=f"list N {what} (default 20)"
    )
    group.add_argument("--all", action="store_const", const=None, dest="limit", help=f"stream all the {what}")


def add_options(parser: ArgumentParser, *more_formats: str, several_events: bool = False) -> None:
    add = parser.add_argument
    add("--format", choices=["text", "json", *more_formats], default="text")
    if several_events:
        add("--event", metavar="NAME", action="append", help="an event in place of the tops; may be repeated")
    else:
        add("--event", metavar="NAME", help="the event to analyse (default: the first top)")
    add("--mission", type=_time, metavar="T", help="the mission time, in place of the model's: 8760 or 1y")
    add(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=EXPRESSION",
        help="override a parameter, or give an event a probability, true or false; may be repeated",
    )
    add(
        "--engine",
        choices=["auto", *ENGINES],
        default="auto",
        metavar="NAME",
        help=f"auto (default), {', '.join(ENGINES)}",
    )
    add("--cross-check", action="store_true", help="have a second engine confirm the answer")
    add(
        "--timeout",
        type=number(0),
        metavar="S",
        help="seconds for each question; 0 is no limit (default: 60 under auto, else none)",
    )
    add(
        "--memory",
        type=number(64, whole=True),
        default=2048,
        metavar="MB",
        help="for each solver process (default 2048)",
    )


def options_of(arguments: Namespace) -> Options:
    timeout = arguments.timeout
    if timeout is None and arguments.engine == "auto":
        timeout = Options().timeout
    return Options(arguments.engine, arguments.mission, timeout or None, arguments.memory, arguments.cross_check)


def prepared(arguments: Namespace, model: Model, *, needs_top: bool) -> Model:
    """The model with the values of `--set`. A model with errors is refused."""
    (model,) = with_settings([model], dict(arguments.set))
    require_readable(model, needs_top=needs_top and arguments.event is None)
    return model


def load(arguments: Namespace, files: Sequence[File] | None = None, *, needs_top: bool = True) -> Model:
    """Reads the model, refuses it if it has errors, and shows the warnings that suggest it was not read as meant."""
    files = files or [read_file(path) for path in arguments.files]
    model = prepared(arguments, read_model(files, arguments.mission), needs_top=needs_top)
    show_warnings(warnings_of(arguments, model))
    return model


def warnings_of(arguments: Namespace, model: Model) -> Warnings:
    found = structural(model, options_of(arguments), _SHOWN_WARNINGS)
    first_notes = {each.code: each for each in reversed(found) if each.code in _READING_NOTES}
    worth_showing = [each for each in found if each.severity == "warning" or each == first_notes.get(each.code)]
    return [(model.locate(each.span), each) for each in worth_showing]


def show_warnings(warnings: Warnings) -> None:
    for place, problem in warnings[:_SHOWN_WARNINGS]:
        terminal.note(headline(place, problem, sys.stderr))
    if warnings[_SHOWN_WARNINGS:]:
        terminal.note("There are more warnings; `faultlens check` lists them all.")


def is_standard_output(arguments: Namespace) -> bool:
    """Whether `--output` names it."""
    return arguments.output in ("-", "/dev/stdout")


def require_room_for_a_table(arguments: Namespace) -> None:
    if is_standard_output(arguments) and arguments.format != "text":
        raise UsageError("The drawing and the table cannot both go to standard output.")


def save(arguments: Namespace, model: Model, content: str | bytes) -> None:
    """Writes to `--output`, which must not be one of the model's files."""
    path, data = arguments.output, content.encode() if isinstance(content, str) else content
    if is_standard_output(arguments):
        sys.stdout.buffer.write(data)
        return
    require_other_file(path, (source.name for source in model.sources))
    write_file(path, [data])


def require_ending(arguments: Namespace, *endings: str) -> None:
    ending = ending_of(arguments.output)
    if ending and ending not in endings:
        raise UsageError(f"`{arguments.command}` writes {' or '.join(endings[:2])} files, not {ending}.")


def announce(arguments: Namespace, **facts: object) -> None:
    """Says that `--output` is written."""
    if is_standard_output(arguments):
        return
    if arguments.format == "json":
        from faultlens.cli import json_output

        json_output.write({"output": arguments.output, **facts})
    else:
        terminal.say(f"Wrote {arguments.output}")


def remarks(answer: Answer) -> list[str]:
    check = notes.cross_check(answer.status)
    return [each for each in (wording.caveat(answer), check and f"Cross-check: {check}") if each]


def status_of(*answers: Answer) -> int:
    return PARTIAL if any(each.status.limited or each.status.unconfirmed for each in answers) else DONE


def finish(arguments: Namespace, answer: Answer) -> int:
    """Says how far the answer can be relied on; where the output is CSV, on standard error."""
    if arguments.format == "text":
        terminal.say(
            "\n", *(f"{remark}\n" for remark in remarks(answer)), terminal.styled(wording.provenance(answer), "quiet")
        )
    elif arguments.format == "csv":
        for remark in remarks(answer):
            terminal.note(remark)
        if streams.has_reader():
            terminal.note(wording.provenance(answer))
    return status_of(answer)
