"""`-o OUT.svg` of the commands that can draw their answer as well as print it."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from faultlens.analysis.answers import Answer
from faultlens.cli import shared, terminal
from faultlens.model.graph import Model
from faultlens.present import wording
from faultlens.present.axes import Plot
from faultlens.present.plots import svg
from faultlens.present.svg_file import svg_file


def add_output(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT.svg", help=f"draw {what}; - is standard output")


def check_output(arguments: Namespace) -> None:
    if arguments.output:
        shared.require_ending(arguments, ".svg")


def save(arguments: Namespace, model: Model, plots: Sequence[Plot], answer: Answer) -> bool:
    """Writes the plots to `--output`, and returns whether that is standard output.

    With nothing to plot, the drawing says why, so that no older one stays in its place.
    """
    reason = wording.reason(answer) or f"The probability and the frequency of {answer.event} are 0 throughout."
    drawing = svg(plots or [Plot(f"Nothing to draw. {reason}", 30, ())], standalone=True)
    shared.save(arguments, model, svg_file(drawing))
    if not shared.is_standard_output(arguments):
        terminal.note(f"Wrote {arguments.output}")
        return False
    if arguments.format != "text":
        terminal.note(f"Standard output has the drawing, and so no {arguments.format.upper()}. Give `-o` a file.")
    for remark in shared.remarks(answer):
        terminal.note(remark)
    return True
