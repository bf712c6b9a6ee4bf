"""The requests behind the VS Code panel. `vscode-extension/src/protocol.ts` describes them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from faultlens.analysis.answers import Answer, CutSets, EventFigures, Explanation, Selection
from faultlens.analysis.branches import with_branches
from faultlens.analysis.curves.charts import has_curve, has_uncertain_data
from faultlens.analysis.curves.timeline import timeline
from faultlens.analysis.curves.uncertainty import uncertainty
from faultlens.analysis.effects import Effects, effects
from faultlens.analysis.logic.explanation import in_a_failing_order, propagate
from faultlens.analysis.margins import DEFAULT_POINTS
from faultlens.analysis.overview import Overview, overview
from faultlens.analysis.quantities.every_event import every_figure
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.quantities.importance import importance
from faultlens.analysis.question import Question, pose
from faultlens.analysis.sequences import Sequences, sequences
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.analysis.status import State
from faultlens.checks.margins import margin, searchable
from faultlens.checks.verdicts import vector_of
from faultlens.ide.results import lists, tables
from faultlens.ide.results.lists import Json
from faultlens.lsp.files import path_of
from faultlens.lsp.runs import Interest, Run, briefly
from faultlens.lsp.server import outdated, server
from faultlens.lsp.snapshot import SHOWN_TOLERANCE, Snapshot
from faultlens.model.conditions import conditions
from faultlens.model.errors import FaultlensError, UsageError
from faultlens.model.graph import GATE_KINDS, Model
from faultlens.model.lookup import event_at, query_at, statement_at
from faultlens.model.supposing import supposing
from faultlens.present import event_tree, wording
from faultlens.present.diagram.drawing import draw
from faultlens.present.diagram.panel import MOST_BOXES, Opening, panel_view, root_for
from faultlens.present.event_tree import draw_event_trees
from faultlens.present.figures import when
from faultlens.present.markdown import quoted
from faultlens.solving.options import Control
from faultlens.syntax.measures import LEADING_MEASURES
from faultlens.syntax.tree import Query, Statement, event_names

T = TypeVar("T", bound=Answer)
_WAIT = 0.25
_PATIENCE = 8.0
_MOST_TOPS, _MOST_AFFECTED = 500, 20
_NO_TOP = "The model has no top event yet. Put the cursor on an event to see it."


def _subjects(model: Model, statement: Statement) -> Iterator[str | None]:
    """What a statement is about, best first."""
    if isinstance(statement.node, Query):
        yield from (word.text for formula in statement.node.formulas for word in formula.names())
        yield model.top
    elif first := next(event_names(statement.node), None):
        word = event_at(model, statement.offset + first.start)
        yield word.text if word else None


@server.feature("faultlens/focus")
def focus(params: Any) -> Json:
    """What the cursor is on: an event, and on a query the faults that show its answer."""
    snapshot, positions = server.view(params.uri)
    model, offset = snapshot.model, positions.offset(params.position)
    word, statement, place = event_at(model, offset), statement_at(model, offset), query_at(model, offset)
    names = [word.text if word else None, *(_subjects(model, statement) if statement else ())]
    event = next((name for name in names if name in model.events), None)
    verdict = None if place is None else snapshot.verdicts[place]
    faults = vector_of(statement, verdict) if statement and verdict else None
    return {"model": snapshot.uri, "event": event, "faults": faults, "tree": tables.tree_of(model, event)}


@server.feature("faultlens/locate")
def locate(params: Any) -> Json | None:
    """The range of an event's name in its definition, and the file that holds it."""
    snapshot = server.snapshot(params.uri)
    if params.event not in snapshot.model.events:
        return None
    place = server.location(snapshot, snapshot.model.span(params.event))
    return {"uri": place.uri, "start": place.range.start, "end": place.range.end}


@server.feature("faultlens/imported")
def imported(params: Any) -> bool:
    """Whether an open model reads this file, so that its unsaved text is wanted."""
    path = path_of(params.uri)
    return path is not None and any(server.files.key(path) in each.files for each in server.snapshots())


@server.feature("faultlens/panel")
async def panel(params: Any) -> Json:
    """All that the panel shows. What is not ready is null, and `faultlens/analysed` says when to ask again."""
    return await _Panel(server.snapshot(params.uri), params._asdict()).content()


class _Panel:
    """One request: what the user has chosen, and the questions that follow from it."""

    def __init__(self, snapshot: Snapshot, state: Json) -> None:
        self.snapshot, self.state = snapshot, state
        self.model = model = snapshot.model
        self.runs: list[Run[Any]] = []
        # Each request is a subject of its own, so that it ends what only earlier ones wanted.
        self.interest = Interest("panel", object(), _PATIENCE)
        self.effort = state.get("effort")
        self.options = snapshot.options._replace(tolerance=None if self.effort in (None, "full") else SHOWN_TOLERANCE)
        self.sorting = lists.Sorting(state.get("sortBy"), bool(state.get("descending")))
        self.page = max(state.get("page") or 0, 0)
        self.faults, self.supposed = self._basic_events("faults"), self._basic_events("supposed")
        self.is_lit = state.get("faults") is not None

        self.selected = state.get("selected") if state.get("selected") in model.events else None
        self.tree = state.get("tree") if state.get("tree") in model.event_trees else None
        self.chosen = None if self.selected == self.tree else self.selected
        self.conditions = conditions(model)
        if self.selected is None and model.top is None:
            self.tree = self.tree or next(iter(model.event_trees), None)
        if self.tree and self.selected in (None, self.tree):
            last = list(model.event_trees[self.tree].sequences.values())[-1:]
            self.selected = last[0].event if last else None
        self.root, self.way = root_for(model, self.selected, state.get("root"))
        if self.root and self.faults and self.state.get("supposed") == []:
            # They are a set that the user has picked from a list, and not faults that were set one by one.
            with suppress(FaultlensError):
                self.faults = tuple(in_a_failing_order(model, self.root, self.faults))
        # A basic event is seen as a part of the system, whatever else can fail it.
        kind = model.events[self.way[-1]].kind if self.way else None
        self.subject = self.way[-1] if kind in GATE_KINDS else self.root
        is_part = kind == "basic" and self.selected not in (self.root, *self.supposed)
        self.holding = self.selected if is_part else None
        self.has_curve = self.subject is not None and has_curve(model, self.subject)
        # None stands for the model's own measure.
        chosen = LEADING_MEASURES.get(state.get("measure") or "")
        self.measure = chosen if chosen and not chosen.needs_flight else None

    def _basic_events(self, key: str) -> tuple[str, ...]:
        """The basic events that the state lists under `key`. They are sorted, unless the model is dynamic."""
        model = self.model
        names = dict.fromkeys(model.actual(name) for name in self.state.get(key) or () if name in model.events)
        basic = [name for name in names if model.events[name].kind == "basic"]
        return tuple(basic if model.dynamics else sorted(basic))

    def _ask(self, work: Callable[[Control], T], *key: object) -> Run[T]:
        key = (*key, self.measure, self.options)
        self.runs.append(self.snapshot.runs.ask(key, work, self.interest, resume=self.effort != "stopped"))
        return self.runs[-1]

    def _ask_about(
        self, event: str, analysis: Callable[[Question], T], *key: object, supposed: tuple[str, ...] = ()
    ) -> Run[T]:
        """Asks for an analysis of an event, cached under `key`.

        The supposed faults become house events, so that they are in no cut set.
        """

        def work(control: Control) -> T:
            return analysis(pose(supposing(self.model, supposed), event, self.measure, self.options, control))

        return self._ask(work, event, *key, supposed)

    def _answer(self, run: Run[T] | None) -> T | FaultlensError | None:
        """A run's best answer so far, or only its final one for a client that sends no `effort`."""
        return None if run is None else run.final if self.effort is None else run.answer

    def _ask_sets(self, subject: str) -> Run[CutSets]:
        is_sorted = self.sorting.column in lists.SET_ORDERS
        selection = Selection(lists.MOST_SORTED if is_sorted else lists.PAGE * (self.page + 1), holding=self.holding)
        return self._ask_about(
            subject, lambda question: cut_sets(question, selection)[0], selection, supposed=self.supposed
        )

    def _ask_for_tab(self, subject: str, tab: object) -> Run[Any] | None:
        if tab == "importance":
            return self._ask_about(subject, importance, tab, supposed=self.supposed)
        if tab == "curve" and self.has_curve:
            return self._ask_about(subject, timeline, tab)
        if tab == "uncertainty" and has_uncertain_data(self.model, subject):
            return self._ask_about(subject, partial(uncertainty, swings=True), tab)
        model, measure, options = self.model, self.measure, self.options
        if tab == "margins" and (ranges := searchable(model)):
            chosen = next((each for each in ranges if each.name == self.state.get("parameter")), ranges[0])
            return self._ask(
                partial(margin, model, chosen, self.snapshot.options, points=DEFAULT_POINTS), tab, chosen.name
            )
        if tab == "overview":
            return self._ask(partial(overview, model, self.conditions[:_MOST_TOPS], measure, options), tab)
        if tab == "sequences" and model.event_trees:
            return self._ask(partial(sequences, model, None, measure, options), None, tab)
        if tab == "effects":
            # Not every end state is a failure, so a model without conditions has the effects on what is chosen.
            events = tuple(self.conditions[:_MOST_AFFECTED] or [subject])
            return self._ask(partial(effects, model, events, measure, options), events, tab)
        return None

    def _ask_figure(self, root: str, given: tuple[str, ...]) -> Run[Any]:
        return self._ask(
            lambda control: figure_of(pose(self.model, root, self.measure, self.options, control, given)),
            root,
            "given",
            given,
        )

    def _ask_for_drawing(self) -> Run[Any]:
        if self.tree and not self.is_lit:

            def with_its_branches(control: Control) -> Sequences:
                found = sequences(self.model, self.tree, self.measure, self.options, control)
                return with_branches(self.model, found, self.options, control)

            return self._ask(with_its_branches, self.tree, "sequences")
        work = partial(
            every_figure, self.model, self.measure, self.snapshot.options, supposed=dict.fromkeys(self.faults)
        )
        return self._ask(work, "values", self.faults)

    async def _wait(self) -> None:
        self.snapshot.runs.turn_to(self.interest)
        if self.effort == "stopped":
            for run in self.runs:
                run.stop()
        await briefly(_WAIT, *(run.future for run in self.runs))
        if self.snapshot.outdated:
            raise outdated()

    async def content(self) -> Json:
        model, root, subject, tab = self.model, self.root, self.subject, self.state.get("tab")
        if root is None or subject is None:
            return self._common() | {"problem": _NO_TOP}
        result, spread = dict[str, Any](), None
        try:
            spread = propagate(model, [root], self.faults) if self.is_lit else None
        except FaultlensError as error:
            result["problem"] = lists.refusal(error)
            if isinstance(error, UsageError):
                # No figure can be given for faults that cannot happen.
                self.faults = self.supposed = ()
                result["problem"] += " The figures are those without these faults."
        sets, figures, listed = self._ask_sets(subject), self._ask_for_drawing(), self._ask_for_tab(subject, tab)
        chances = [self._ask_figure(root, given) for given in ((), self.faults)] if self.is_lit else []
        await self._wait()
        result |= self._common()
        answers = [self._answer(run) for run in self.runs]
        busy = [run.progress for run in self.runs if run.busy]
        of_tab = self._answer(listed)
        set_rows = lists.cut_sets(self._answer(sets), self.page, self.sorting)
        ranking = lists.importance(of_tab, self.selected, self.sorting) if tab == "importance" else None
        return (
            result
            | self._drawing(root, self._answer(figures), spread)
            | {
                "root": root,
                "subject": subject,
                "holding": self.holding,
                "supposed": self.supposed,
                "hasCurve": self.has_curve,
                "hasUncertainty": has_uncertain_data(model, subject),
                "cutSets": set_rows,
                "importance": ranking,
                "descriptions": lists.descriptions(model, set_rows, ranking),
                "charts": lists.charts(of_tab) if tab in ("curve", "uncertainty", "margins") else None,
                "tables": self._tables(of_tab) if tab in ("overview", "sequences", "effects") else None,
                "whatIf": spread and lists.what_if(model, spread, self.faults, *map(self._answer, chances)),
                "progress": busy[-1] if busy else None,
                "canGoOn": any(run.stopped for run in self.runs)
                or any(isinstance(each, Answer) and each.status.state is State.WITHIN_TOLERANCE for each in answers),
            }
        )

    def _tables(self, answer: Answer | FaultlensError | None) -> list[Json] | None:
        if isinstance(answer, Overview):
            return tables.overview(self.model, answer, self.snapshot.verdicts, len(self.conditions[_MOST_TOPS:]))
        if isinstance(answer, Sequences):
            return tables.sequences(self.model, answer, self.chosen)
        if isinstance(answer, Effects):
            return tables.effects(self.model, answer, self.selected)
        return (
            [{"title": "", "columns": [], "rows": [], "note": lists.refusal(answer)}]
            if isinstance(answer, FaultlensError)
            else None
        )

    def _common(self) -> Json:
        search = (self.state.get("search") or "").strip()
        return {
            "version": self.snapshot.version,
            "files": [server.uri_of(self.snapshot, source) for source in self.model.sources],
            "trees": [{"initiator": name, "name": tree.name or name} for name, tree in self.model.event_trees.items()],
            "tops": [] if len(self.model.tops) == 1 else (self.model.tops or self.model.candidates)[:_MOST_TOPS],
            "parameters": [each.name for each in searchable(self.model)],
            "conditions": len(self.conditions),
            "hasSeveralTops": len(self.model.tops) > 1,
            "measures": lists.measures(self.model),
            "queries": lists.queries(self.model, self.snapshot.verdicts),
            "matches": lists.matches(self.model, search) if search else None,
        }

    def _drawing(self, root: str, figures: Answer | FaultlensError | None, spread: Explanation | None) -> Json:
        mission = figures.mission if isinstance(figures, Answer) else None
        if self.tree and not self.is_lit:
            known = figures if isinstance(figures, Sequences) else None
            svg = draw_event_trees(self.model, known, self.tree, selected=self.selected, interactive=True)
            remark = lists.refusal(figures) if isinstance(figures, FaultlensError) else known and wording.caveat(known)
            key = f"Figures{when(known.measure, mission, known.units)}." if known and mission is not None else ""
            key = f"{key} {event_tree.key(known)}".strip() if known else key
            return {"svg": svg, "tree": self.tree, "mission": mission, "key": key, "remark": quoted(remark or "")}
        opening: Opening = "all" if self.state.get("opening") == "all" else "some"
        if self.state.get("opening") == "failed" and spread:
            opening = "failed"
        values = figures if isinstance(figures, EventFigures) else EventFigures()
        view = panel_view(self.model, root, self.way, self.state, values, spread, opening=opening)
        drawing = draw(self.model, view)
        is_cut = opening == "all" and drawing.hidden and not self.state.get("collapsed")
        remark = f"Only about {MOST_BOXES:,} boxes can be open at once." if is_cut else ""
        return {
            "svg": drawing.svg,
            "tree": None,
            "mission": mission,
            "key": quoted(" ".join(drawing.key)),
            "remark": remark,
        }
