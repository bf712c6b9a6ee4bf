"""Puts the report's sections in order."""

import hashlib
import shlex
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from faultlens.analysis.answers import Answer
from faultlens.formats.loading import is_xml
from faultlens.model.graph import GATE_KINDS
from faultlens.model.overriding import OVERRIDES
from faultlens.present import notes, wording
from faultlens.present.input_data import file_name, fingerprint, place
from faultlens.present.numbers import counted
from faultlens.report.assumptions import assumptions
from faultlens.report.content import (
    Block,
    Document,
    Grid,
    Paragraph,
    Section,
    Span,
    Style,
    Text,
    code,
    remark,
    sentence,
    small,
)
from faultlens.report.effects import effects_section, latent_section
from faultlens.report.event_trees import drawing_section, sequence_section
from faultlens.report.evidence import DEFAULT_LIMIT, Evidence, Part
from faultlens.report.fault_trees import figure_section, plan_figures
from faultlens.report.inputs import input_section, overrides
from faultlens.report.results import margin_section, requirements, subject_section
from faultlens.report.summary import all_conditions, summary
from faultlens.syntax.measures import as_written
from faultlens.version import __version__

_LEVELS: dict[str, Style] = {"error": "bad", "warning": "warning", "note": "plain"}
_MOST_OF_A_KIND = 25
# A longer table of effects is an appendix.
_MOST_EFFECTS = 120


def document_of(evidence: Evidence, ending: str) -> Document:
    """The whole report. `ending` is the file's extension, needed for the command that repeats the report."""
    model, brief, parts = evidence.model, evidence.brief, evidence.brief.parts
    plan, sequences, made = plan_figures(evidence), evidence.sequences, f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    effects = effects_section(evidence.effects) if evidence.effects else None
    is_long = bool(evidence.effects and sum(len(row.tops) for row in evidence.effects.events.values()) > _MOST_EFFECTS)
    sections = [
        all_conditions(evidence),
        requirements(evidence) if Part.REQUIREMENTS in parts else None,
        *(subject_section(evidence, each) for each in evidence.subjects),
        margin_section(evidence.margins) if evidence.margins else None,
        sequence_section(model, sequences) if sequences and Part.SEQUENCES in parts else None,
        None if is_long else effects,
        latent_section(evidence) if Part.LATENT in parts else None,
        Section("Warnings and notes", _diagnostics(evidence)) if Part.WARNINGS in parts else None,
        assumptions(evidence) if Part.ASSUMPTIONS in parts else None,
        Section("Provenance", _provenance(evidence, made, ending)) if Part.PROVENANCE in parts else None,
    ]
    appendices = [
        effects if is_long else None,
        input_section(model, plan.figures) if Part.DATA in parts else None,
        drawing_section(model, sequences) if sequences and Part.TREES in parts else None,
        figure_section(evidence, plan),
    ]
    digest = hashlib.sha256("".join(fingerprint(each)[0] for each in model.sources).encode()).hexdigest()[:8]
    file = file_name(model, model.sources[0])
    facts = {"Revision": brief.revision, "Author": brief.author, "Model": f"{file} (digest {digest})", "Date": made}
    return Document(
        brief.title or f"Fault tree analysis of {evidence.detailed[0] if _is_of_one_event(evidence) else file}",
        [pair for pair in facts.items() if pair[1]],
        f"Revision {brief.revision}" if brief.revision else f"Model digest {digest}",
        brief.author,
        [block for block in summary(evidence) if block],
        [each for each in sections if each],
        [each for each in appendices if each],
    )


def _is_of_one_event(evidence: Evidence) -> bool:
    return len(evidence.detailed) == len(evidence.overview.conditions) == 1 and not evidence.sequences


def _diagnostics(evidence: Evidence) -> Iterator[Block | None]:
    found = sorted(evidence.review.diagnostics, key=lambda each: list(_LEVELS).index(each.severity))
    rows: list[Sequence[Text]] = []
    counts: dict[str, int] = {}
    for each in found:
        counts[each.code] = counts.get(each.code, 0) + 1
        if each.severity == "error" or counts[each.code] <= _MOST_OF_A_KIND:
            level = [Span(each.severity, _LEVELS[each.severity]), small(each.code)]
            rows.append([level, [sentence(each.message), small(place(evidence.model, each.span))]])
    yield Grid(["Level", "Message and place"], rows) if rows else Paragraph("There are none.")
    if len(rows) < len(found):
        yield remark(
            f"Of each kind, at most {_MOST_OF_A_KIND} are listed. `faultlens check` also lists the other "
            f"{len(found) - len(rows):,}."
        )


def _command(evidence: Evidence, ending: str) -> str:
    model, options, brief = evidence.model, evidence.options, evidence.brief
    main = model.sources[0]
    # Naming an Open-PSA file that another includes does no harm: it is read once.
    files = [each for each in model.sources if each.name != OVERRIDES] if is_xml(main.name, main.text) else [main]
    words = ["faultlens", "report", *(file_name(model, each) for each in files), "-o", f"report.{ending}"]
    given = [
        *(("--event", each) for each in brief.events),
        ("--mission", None if model.override is None else repr(model.override)),
        *(("--set", each) for each in overrides(model)),
        ("--measure", brief.measure and as_written(brief.measure)),
        ("--tolerance", None if options.tolerance is None else repr(options.tolerance)),
        ("--engine", None if options.engine == "auto" else options.engine),
        ("--limit", None if brief.limit == DEFAULT_LIMIT else brief.limit),
        ("--sections", ",".join(part.value for part in brief.parts) if len(brief.parts) < len(Part) else None),
        *((f"--{name}", getattr(brief, name) or None) for name in ("title", "author", "revision")),
    ]
    words += [word for pair in given if pair[1] is not None for word in map(str, pair)]
    return " ".join(map(_for_a_shell, [*words, "--cross-check"] if options.cross_check else words))


def _for_a_shell(word: str) -> str:
    """Quotes a word if it needs that. Double quotes are preferred, since cmd.exe knows no others."""
    quoted = shlex.quote(word)
    return f'"{word}"' if quoted != word and set(word).isdisjoint('"$`\\!') else quoted


def _provenance(evidence: Evidence, made: str, ending: str) -> Iterator[Block]:
    kinds = [event.kind for event in evidence.model.events.values()]
    gates = sum(kind in GATE_KINDS for kind in kinds)
    facts: list[Sequence[Text]] = [
        ["Made by", f"Faultlens {__version__}, {made}"],
        ["To repeat it", code(_command(evidence, ending))],
        ["Model", f"{counted(gates, 'gate')}, {counted(kinds.count('basic'), 'basic event')}"],
    ]
    whole = {"Overview": evidence.overview, "Sequences": evidence.sequences, "Effects": evidence.effects}
    named: list[tuple[str, Answer]] = [pair for subject in evidence.subjects for pair in subject.answers.items()]
    named += [(name, each) for name, each in whole.items() if each and each.status.engines]
    named.append(("Checks of the logic", evidence.review.findings))
    named += [(f"Query in line {each.line}", each) for each in evidence.review.verdicts]
    by_origin: dict[tuple[str, str | None], list[str]] = {}
    for name, each in named:
        by_origin.setdefault((wording.provenance(each), notes.cross_check(each.status)), []).append(name)
    facts += [["; ".join(names), [origin, small(check)]] for (origin, check), names in by_origin.items()]
    yield Grid(["Item", "Source"], facts)
