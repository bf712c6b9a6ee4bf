"""Seeded mutations of real input. FAULTLENS_SEEDS sets how many."""

import contextlib
import os
import random
import re
from pathlib import Path

import pytest

from applying import apply_edits, fixes_for
from faultlens.checks.structure import structural
from faultlens.circuit.lowering import lower
from faultlens.formats.conversion import convert
from faultlens.formats.files import File
from faultlens.formats.loading import read_model, read_text
from faultlens.formats.project import Project
from faultlens.ide import highlighting
from faultlens.ide import outline as navigation
from faultlens.ide.completion import complete
from faultlens.ide.extraction import extract_parameter
from faultlens.ide.formatting import format_text
from faultlens.ide.results.glossary import word_hover
from faultlens.ide.signatures import signature_at
from faultlens.model.errors import ModelError
from faultlens.model.soundness import sound_events
from faultlens.present.diagram.drawing import draw
from faultlens.present.diagram.unfolding import View
from faultlens.solving.options import Options
from faultlens.syntax.source import Span
from lsp_client import RequestFailed

SEEDS = range(int(os.environ.get("FAULTLENS_SEEDS", 600)))
HERE = Path(__file__).parent
# The only reasons not to convert a model without errors.
INEXPRESSIBLE = "cannot express (a loop|the `)|cannot hold the|has no probability at time"
SCRAPS = [
    *';"“()[]{},:=|!\\\r\n\t\u2028\ufeff💥é',
    "/*",
    "*/",
    "//",
    "///",
    "---",
    " or ",
    " fdep ",
    " ccf beta=1 ",
    " canfail ",
    "|=",
    "toplevel ",
    "assert ",
    "1e999",
]


def mutated(chance, text, scraps):
    parts = re.findall(r"\w+|\s+|.", text, re.DOTALL)
    for _ in range(chance.randint(1, 5)):
        place, other = chance.randrange(len(parts) + 1), chance.randrange(len(parts) + 1)
        new = chance.choice([[], [chance.choice(scraps)], parts[other : other + chance.randint(1, 6)]])
        parts[place : place + chance.choice([0, 1, 1, 4])] = new
    return "".join(parts)


def has_errors(model):
    return any(each.severity == "error" for each in model.diagnostics)


def exercise(model):
    found = structural(model, Options())
    for each in found:
        assert 0 <= each.span.start <= each.span.end <= len(model.sources[0].text)
    lower(model, list(sound_events(model))) if not model.fatal else None
    if model.top:
        draw(model, View(model.top))
        for ending in (".xml", ".ft"):
            # With a time, a law that the format lacks is no reason to refuse.
            mission = None if model.statements and ending == ".ft" else 100.0
            try:
                text, _ = convert(model, f"out{ending}", model.top, mission)
            except ModelError as error:
                assert has_errors(model) or re.search(INEXPRESSIBLE, str(error))
            else:
                assert not has_errors(read_model([File("out", b"", text)]))
    return found


def test_the_parser_the_formatter_and_the_editing_features(examples):
    samples = [
        path.read_text(encoding="utf-8")
        for path in sorted([*examples.rglob("*.ft"), *HERE.parent.glob("checks/cases/*")])
    ]
    reader = Project()
    for seed in SEEDS:
        chance = random.Random(seed)
        text = mutated(chance, re.sub(r"(?m)^//\s*\^.*\n", "", chance.choice(samples)), SCRAPS)
        print(seed, repr(text)) if len(SEEDS) < 5000 else None
        model = reader.read([File("<text>", b"", text)])
        assert model.diagnostics == read_text(text).diagnostics
        for fix in fixes_for(model, exercise(model)[:8]):
            assert apply_edits(text, fix.edits) != text
        formatted = format_text(text)
        assert (
            format_text(formatted) == formatted and "".join(formatted.split()) == "".join(text.split())
        ) or "\ufeff" in text
        spans = [span for span, *_ in highlighting.highlights(model, Span(0, len(text)))]
        assert spans == sorted(spans)
        for script in model.scripts:
            navigation.outline(script, model.events), navigation.folds(script)
        for offset in chance.sample(range(len(text) + 1), 5):
            span, _ = complete(model, offset)
            assert span.start <= offset <= span.end
            signature_at(model, offset), word_hover(model, offset), extract_parameter(model, offset)


def test_the_open_psa_reader():
    sample = (HERE / "sample.xml").read_text(encoding="utf-8")
    words = [*sorted(set(re.findall(r"[\w.-]+", sample))), "-1", "0", "1e308", "", "é"]
    for seed in SEEDS:
        chance, lines = random.Random(seed), sample.split("\n")
        # Changing whole lines and matching tags keeps most mutants well-formed.
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(3, len(lines) - 3)
            old = re.escape(chance.choice(re.findall(r"[\w.-]+", lines[place])))
            lines[place] = chance.choice(
                [re.sub(rf"(?<![\w.-]){old}(?![\w.-])", chance.choice(words), lines[place])] * 3
                + [chance.choice(lines[3:-3])]
            )
        text = "\n".join(lines) if seed % 5 else mutated(chance, sample, SCRAPS)
        print(seed, text) if len(SEEDS) < 5000 else None
        exercise(read_model([File("model.xml", b"", text)]))


@pytest.mark.parametrize("cut", [0.3, 0.55, 0.8, 1.0])
def test_requests_at_every_position_of_a_half_typed_file(client, cut):
    whole = 'toplevel T;\r\nT 2of3 "é 💥" b D;\nD fdep b T; C ccf beta=.1 b\nb canfail \\vot[>=1](T, c);/* x\n*/---\nb, |= \\mcs(T)[b: 1];\nassert \\prob(T|b) < "'
    buffer = client.open(whole[: int(len(whole) * cut)])
    buffer.diagnostics()
    for offset in range(len(buffer.text) + 1):
        position = buffer.position(offset)
        place = {
            "textDocument": {"uri": buffer.uri},
            "uri": buffer.uri,
            "position": position,
            "range": {"start": position, "end": position},
        }
        context = {"context": {"diagnostics": [], "includeDeclaration": True, "triggerKind": 1}, "newName": "new"}
        for method in (
            "hover",
            "completion",
            "definition",
            "references",
            "documentHighlight",
            "prepareRename",
            "codeAction",
            "inlayHint",
            "semanticTokens/range",
        ):
            client.request(f"textDocument/{method}", place | context)
        with contextlib.suppress(RequestFailed):
            client.request("textDocument/rename", place | context)
        focus = client.request("faultlens/focus", place)
        assert (
            client.request("faultlens/panel", {"uri": buffer.uri, "selected": focus["event"], "faults": ["b"]})[
                "version"
            ]
            == 1
        )
