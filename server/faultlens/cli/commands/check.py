"""`faultlens check`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from functools import cache

from faultlens.analysis.targets import target
from faultlens.checks.review import catalogue, review
from faultlens.cli import json_output, shared, terminal
from faultlens.cli.excerpts import as_json, excerpt
from faultlens.cli.failures import BAD_CALL, DONE, FAILED
from faultlens.formats.files import File, read_file
from faultlens.formats.loading import is_xml, read_model
from faultlens.formats.project import identity
from faultlens.formats.sarif import sarif_log
from faultlens.model.errors import FileError
from faultlens.model.graph import Model
from faultlens.model.overriding import with_settings
from faultlens.present import notes
from faultlens.present.numbers import counted
from faultlens.syntax.diagnostic import Diagnostic


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="the models; - is standard input")
    parser.add_argument("--strict", action="store_true", help="fail on warnings too")
    shared.add_options(parser, "sarif")


def _models(files: Sequence[File], mission: float | None) -> list[Model]:
    """A model for each file. Open-PSA files become one model where one refers to what only another defines."""
    alone = [read_model([file], mission) for file in files]
    xml = [file for file in files if is_xml(file.name, file.text)]
    parts = [model for file, model in zip(files, alone, strict=True) if file in xml]
    if len(xml) > 1 and any(_lacks_something(model) for model in parts):
        together = read_model(xml, mission)
        if not any(each.code == "duplicate-definition" and each.severity == "error" for each in together.diagnostics):
            return [together, *(model for model in alone if model not in parts)]
    return alone


def _lacks_something(model: Model) -> bool:
    undefined = any(not event.declared and event.kind == "basic" for event in model.events.values())
    return undefined or any(each.code in ("unknown-event", "missing-toplevel") for each in model.diagnostics)


def _distinct(found: Iterable[tuple[Model, Diagnostic]]) -> list[tuple[Model, Diagnostic]]:
    """Drops the diagnostics that are repeated because several models hold the same file."""
    identify = cache(identity)
    kept: dict[object, tuple[Model, Diagnostic]] = {}
    for model, problem in found:
        file, *place = model.locate(problem.span)
        kept.setdefault((identify(str(file)), *place, problem.code, problem.message), (model, problem))
    return list(kept.values())


def run(arguments: Namespace) -> int:
    files, unreadable = [], []
    for path in dict.fromkeys(arguments.files):
        try:
            files.append(read_file(path))
        except FileError as error:
            unreadable.append(str(error))
            terminal.complain(str(error))
    with terminal.progress() as control:
        reviews = {
            model: review(
                model, arguments.event and target(model, arguments.event), shared.options_of(arguments), control
            )
            for model in with_settings(_models(files, arguments.mission), dict(arguments.set))
        }
    found = _distinct((model, each) for model, result in reviews.items() for each in result.diagnostics)
    answers = [each for result in reviews.values() for each in (result.findings, *result.verdicts)]
    status = shared.status_of(*answers)
    # With an error that stops every solver, their checks have not been made.
    complete = status == DONE and not unreadable and not any(map(_has_unchecked_parts, reviews))
    counts = {level: sum(each.severity == level for _, each in found) for level in ("error", "warning", "note")}
    checks = list(dict.fromkeys(filter(None, (notes.cross_check(each.status) for each in answers))))
    if arguments.format == "json":
        facts = {
            "complete": complete,
            "engine": notes.engines(*(each.status for each in answers)),
            "cross_check": " ".join(checks) or None,
            "unreadable": unreadable,
        }
        json_output.write({"diagnostics": [as_json(*each) for each in found], **facts})
    elif arguments.format == "sarif":
        json_output.write(sarif_log(found, catalogue(), status == DONE and not unreadable))
    elif files:
        for model, each in found:
            terminal.say(excerpt(model, each, sys.stdout), "\n")
        asserted = [each for result in reviews.values() for each in result.verdicts if each.asserted is not None]
        met = sum(each.requirement_met for each in asserted)
        terminal.say(
            *(f"Cross-check: {each}\n" for each in checks),
            ", ".join(counted(count, level) for level, count in counts.items()),
            f"; {met} of {counted(len(asserted), 'assertion')} met" if asserted else "",
            "." if complete else ". Not every check could be made.",
        )
    if unreadable:
        return BAD_CALL
    warned = any(each.severity == "warning" and each.code != "incomplete" for _, each in found)
    return FAILED if counts["error"] or (arguments.strict and warned) else status


def _has_unchecked_parts(model: Model) -> bool:
    """Whether a reported error kept part of the model from being checked.

    An unused row of a table may have an error too, but that is not reported, and hides nothing.
    """
    return bool(model.fatal) or not set(model.spoiled.values()).isdisjoint(model.diagnostics)
