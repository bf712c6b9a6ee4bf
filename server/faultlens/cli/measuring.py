"""`--measure`, and the model's own figure beside an answer by another."""

from argparse import ArgumentParser, Namespace

from faultlens.analysis.defaults import own_figure_beside
from faultlens.analysis.question import Question
from faultlens.model.graph import Model
from faultlens.model.measuring import measure_of
from faultlens.model.overriding import measure_from
from faultlens.present import figures, wording
from faultlens.syntax.measures import Measure, as_written, choices

# What the help says of the two defaults.
STATED, OWN = "the model's `measure` statement, or else prob", "the model's own"


def add_measure(parser: ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--measure",
        metavar=f"{{{','.join(choices())}}}",
        help=f"the figure to give; a flight is written as in 'perflight(5 h)' (default: {default})",
    )


def measure_in(arguments: Namespace, model: Model) -> Measure | None:
    return None if arguments.measure is None else measure_from(model, arguments.measure)


def own_figure_line(arguments: Namespace, question: Question) -> str | None:
    """A line with the figure by the model's own measure, for a text answer whose default measure is another."""
    own = own_figure_beside(question) if arguments.format == "text" and arguments.measure is None else None
    if own is None:
        return None
    import shlex

    option = shlex.join(["--measure", as_written(measure_of(question.model))])
    return f"By the model's own measure ({option}): {figures.named(own)}. {wording.reason(own) or ''}".strip()
