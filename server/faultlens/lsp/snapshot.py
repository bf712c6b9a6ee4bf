"""One version of a document and its imports, and all that is known about it. A change to any of them discards it."""

from collections.abc import Callable, Mapping
from functools import cached_property

from faultlens.analysis.answers import CutSets, EventFigures, Findings, Importance, Selection, Valued, Verdict
from faultlens.analysis.margins import Sweep
from faultlens.analysis.quantities.every_event import every_figure
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.quantities.importance import importance
from faultlens.analysis.question import Question, pose
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.checks import review
from faultlens.checks.structure import structural
from faultlens.lsp.positions import Positions
from faultlens.lsp.runs import BACKGROUND, Interest, Run, Runs
from faultlens.model.graph import Model
from faultlens.solving.options import Control, Options
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Source

# More than this many of one kind only slow an editor down.
_MOST_OF_A_KIND = 300
_LEADING_SETS = 20
_OVERVIEW = "overview"
# Closer bounds would not change the four digits that are shown.
SHOWN_TOLERANCE = 1e-4


class Snapshot:
    def __init__(
        self, uri: str, version: int, model: Model, encoding: str, options: Options, keys: Mapping[Source, str]
    ) -> None:
        """`keys` gives each source a key that identifies its file across all models."""
        self.uri, self.version, self.model, self.options = uri, version, model, options
        self.keys, self.key = keys, keys[model.sources[0]]
        self.files = {key: source for source, key in keys.items()}
        self.encoding = encoding
        # The positions in the document itself, not in its imports.
        self.positions = Positions(model.sources[0], encoding)
        self.findings: Findings | None = None
        self.verdicts: list[Verdict | None] = [None] * len(model.queries)
        # The margin of each parameter, filled in once all the design ranges are searched.
        self.margins: dict[str, Sweep] = {}
        self.outdated = False
        self.on_news: Callable[[], None] | None = None
        self.runs = Runs(self._tell)
        self._solved: tuple[object, list[Diagnostic]] = None, []

    def positions_at(self, offset: int) -> Positions:
        """The positions in whichever file holds the offset."""
        return Positions(self.model.source_at(offset), self.encoding)

    @cached_property
    def structural(self) -> list[Diagnostic]:
        return structural(self.model, self.options, _MOST_OF_A_KIND)

    def diagnostics(self) -> list[Diagnostic]:
        if self.findings is None and not any(self.verdicts):
            return self.structural
        margins = list(self.margins.values())
        known = self.findings, *self.verdicts, *margins
        if self._solved[0] != known:
            self._solved = known, review.solved(self.model, self.findings, self.verdicts, _MOST_OF_A_KIND, margins)
        return self.structural + self._solved[1]

    def retire(self) -> None:
        """Stops all work on this version."""
        self.outdated, self.on_news = True, None
        self.runs.close()

    def _tell(self) -> None:
        if self.on_news:
            self.on_news()

    def _pose(self, event: str, control: Control) -> Question:
        """The question about an event by the model's measure, to be answered only as closely as a hover shows it."""
        return pose(self.model, event, None, self.options._replace(tolerance=SHOWN_TOLERANCE), control)

    def leading(self, event: str, holding: str | None = None, interest: Interest = BACKGROUND) -> Run[CutSets]:
        selection = Selection(_LEADING_SETS, holding=holding)
        return self.runs.ask(
            (event, selection), lambda control: cut_sets(self._pose(event, control), selection)[0], interest
        )

    def figure(self, event: str, interest: Interest) -> Run[Valued]:
        return self.runs.ask((event, figure_of), lambda control: figure_of(self._pose(event, control)), interest)

    def importance(self, event: str, interest: Interest) -> Run[Importance]:
        return self.runs.ask((event, importance), lambda control: importance(self._pose(event, control)), interest)

    def overview(self) -> Run[EventFigures]:
        """Every event's figure by the model's measure."""
        return self.runs.ask(
            _OVERVIEW, lambda control: every_figure(self.model, None, self.options, control), BACKGROUND
        )

    @property
    def known_overview(self) -> EventFigures | None:
        found = self.runs.known(_OVERVIEW)
        return found if isinstance(found, EventFigures) else None
