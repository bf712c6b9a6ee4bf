"""Seeded random projects, against the same models flattened by this file."""

import random
import re

import pytest

import faultlens
from faultlens.analysis.question import logic
from faultlens.checks.structure import structural
from faultlens.circuit.lowering import lower
from faultlens.formats import project
from faultlens.formats.files import File
from faultlens.model.errors import FileError
from faultlens.model.soundness import sound_events
from faultlens.records import replace
from faultlens.solving.options import Options

RATES = {"FIT": 1e-9, "/y": 1 / 8760, "FPMH": 1e-6, "/h": 1.0}
TIMES = {"h": 1, "d": 24, "mo": 730, "y": 8760, "min": 1 / 60}


class Project:
    """An expression is its text and a function of the parameters in scope."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.files = {"main.ft": [], "lib/parts.ft": ['import "../rates.ft";'], "rates.ft": ['import "lib/parts.ft";']}
        self.values, self.components, self.flat = {}, {}, []
        for name in ("L1", "L2", "L3"):
            text, function = self.rate(list(self.values))
            self.values[name] = function(self.values)
            self.files["rates.ft"].append(f"{name} = {text};")
        self.shared = {f"Bus-{number}": chance.randint(1, 900) for number in (1, 2)}
        self.files["buses.csv"] = ["Name;Lambda (FPMH)", *(f"{name};{rate},5" for name, rate in self.shared.items())]
        self.flat += [f'"{name}" lambda={(rate + 0.5) * 1e-6!r};' for name, rate in self.shared.items()]
        for name in ("Small", "Middle", "Large"):
            self.components[name] = self.body(["rate"], ["Feed"])
            lines = [each[0] for each in self.components[name]]
            chance.shuffle(lines)
            self.files["lib/parts.ft"] += [f"component {name}(Feed, rate = L1 / 2) {{", "toplevel Out;", *lines, "}"]
        top = self.body([], [])
        self.expand(top, "", self.values, {})
        self.files["main.ft"] = ['import "lib/parts.ft";', 'import "buses.csv";', "toplevel Out;", "mission 1 y;"]
        self.files["main.ft"] += [each[0] for each in top]
        chance.shuffle(self.files["main.ft"])

    def rate(self, names):
        chance = self.chance
        if not names or chance.random() < 0.3:
            unit = chance.choice(list(RATES))
            number = float(f"{chance.uniform(1e-5, 1e-4) / RATES[unit]:.3g}")
            return f"{number}{chance.choice(['', ' '])}{unit}", lambda scope: number * RATES[unit]
        a, b = chance.choice(names), chance.choice(names)
        return chance.choice(
            [
                (a, lambda scope: scope[a]),
                (f"2*{a}-{a}/2^2", lambda scope: 1.75 * scope[a]),
                (f"({a} + {b}) * 30%", lambda scope: 0.3 * (scope[a] + scope[b])),
                (f"max({a}, {b}, 1 / (9 * mission))", lambda scope: max(scope[a], scope[b], 1 / 9 / 8760)),
                (f"sqrt({a} * {b})", lambda scope: (scope[a] * scope[b]) ** 0.5),
            ]
        )

    def body(self, parameters, inputs):
        """Statements, each as its text, its name and what `expand` needs."""
        chance, names, statements, usable = self.chance, [*self.values, *parameters], [], [*self.shared, *inputs]
        for name in ("e1", "e-2"):
            (text, rate), unit = self.rate(parameters or names), chance.choice(list(TIMES))
            count = round(500 / TIMES[unit], 2)
            statements.append((f"{name} lambda={text} test={count} {unit};", name, "basic", rate, count * TIMES[unit]))
            usable.append(name)
        for name in ("A", "B")[: chance.randint(not parameters, 2) if self.components else 0]:
            kind, feed, (text, rate) = chance.choice(list(self.components)), chance.choice(usable), self.rate(names)
            if chance.random() < 0.4:
                statements.append(
                    (f"{name}: {kind}(Feed={feed});", name, "instance", kind, feed, lambda scope: scope["L1"] / 2)
                )
            else:
                statements.append((f"{name}: {kind}(rate={text}, Feed={feed});", name, "instance", kind, feed, rate))
            usable += [name, f"{name}.e1"]
        chosen = list(dict.fromkeys([*inputs, *chance.sample(usable, 2), *(each[1] for each in statements[2:]), "e1"]))
        kind = chance.choice(["or", "and", f"{min(2, len(chosen))}of{len(chosen)}"])
        if inputs and self.shared.keys() & chosen:
            # The input may be that same event, and a vote cannot list one twice.
            kind = "or"
        return [*statements, (f"Out {kind} {' '.join(chosen)};", "Out", "gate", kind, chosen)]

    def expand(self, body, prefix, scope, events):
        def actual(name):
            return events.get(name) or (name if name in self.shared else prefix + name)

        for _, name, kind, *rest in body:
            if kind == "basic":
                self.flat.append(f'"{prefix}{name}" lambda={rest[0](scope)!r} test={rest[1]!r};')
            elif kind == "gate":
                inputs = " ".join(f'"{actual(each)}"' for each in rest[1])
                self.flat.append(f'"{prefix}Out" {rest[0]} {inputs};')
            else:
                self.flat.append(f'"{prefix}{name}" or "{prefix}{name}.Out";')
                self.expand(
                    self.components[rest[0]],
                    f"{prefix}{name}.",
                    self.values | {"rate": rest[2](scope)},
                    {"Feed": actual(rest[1])},
                )

    def save(self, folder):
        (folder / "lib").mkdir()
        for name, lines in self.files.items():
            (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return folder / "main.ft"


def figures(model):
    answer = faultlens.cut_sets(model, limit=None)
    assert answer.complete
    return {each.events: each.probability for each in answer.sets} | {"whole": answer.probability}


@pytest.mark.parametrize("seed", range(60))
def test_a_project_means_what_its_flat_model_does(seed, tmp_path, cli):
    project = Project(seed)
    expected = figures(faultlens.loads("\n".join(["toplevel Out; mission 8760;", *project.flat])))
    assert figures(faultlens.load(project.save(tmp_path))) == pytest.approx(expected, rel=1e-9, abs=0)
    if seed < 4:
        assert (
            cli("convert", "main.ft", "-o", "flat.xml").status
            == cli("convert", "flat.xml", "-o", "flat.ft").status
            == 0
        )
        assert figures(faultlens.load(tmp_path / "flat.ft")) == pytest.approx(expected, rel=1e-9, abs=0)


def edited(chance, lines):
    """One line dropped, doubled, moved, or with one of its words changed for another of the file."""
    place, words = chance.randrange(len(lines)), re.findall(r"[\w.-]+", " ".join(lines))
    line = lines.pop(place)
    old = re.escape(chance.choice(re.findall(r"[\w.-]+", line) or ["}"]))
    changed = re.sub(rf"(?<![\w.-]){old}(?![\w.-])", chance.choice([*words, "Out", "x", "and", "3"]), line, count=1)
    new = chance.choice([[changed]] * 6 + [[], [line, changed], [line, "Feed prob=0.5;"], [line, "e1 canfail Out;"]])
    lines[place:place] = new
    if chance.random() < 0.1:
        lines.insert(chance.randrange(len(lines)), lines.pop(place - 1))


def everything_about(model):
    """Data are compared by identity, so they count as they are written."""
    events = [event._replace(data=event.data and event.data.written()) for event in model.events.values()]
    found = [events, model.offsets, model.laws, model.values, model.spoiled, structural(model, Options())]
    return [*found, model.dependencies, model.depended_on, model.loops, [event.name for event in model.unusual]]


@pytest.mark.parametrize("seed", range(40))
def test_nothing_that_is_kept_between_versions_is_stale(seed):
    chance, sound = random.Random(seed), Project(seed).files

    def read(path):
        if (name := path.replace("\\", "/")) not in files:
            raise FileError("It is missing.")
        return File(path, b"", "\n".join(files[name]))

    reader = project.Project(read)
    for step in range(30):
        if step % 3 == 0:
            files = {name: list(lines) for name, lines in sound.items()}
        else:
            edited(chance, files[chance.choice(["lib/parts.ft"] * 3 + ["main.ft", "rates.ft"])])
        model, fresh = reader.read([read("main.ft")]), project.Project(read).read([read("main.ft")])
        if [each.base for each in model.sources] != [each.base for each in fresh.sources] or any(
            old.name != new.name for old, new in zip(model.sources, fresh.sources, strict=True)
        ):
            continue  # an import has changed, and files keep the offsets that they first had
        # A copy has none of the properties that the reader hands on, and works them out by itself.
        assert everything_about(model) == everything_about(replace(fresh)), step
        if names := list(sound_events(model)):
            assert logic(model, names) == lower(fresh, names), step
