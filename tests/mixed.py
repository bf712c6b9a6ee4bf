"""Seeded random models that mix all kinds of data, and their figures by brute force. Shares no code with the product.

The figures follow the rules in `docs/measures.md`. They are sums over all status vectors, and Gauss-Legendre
integrals between the instants of tests.
"""

import itertools
import random
from typing import NamedTuple

import numpy as np

YEAR = 8760.0
MISSION = 2 * YEAR
FLIGHT = YEAR / 12
MEASURES = ["prob", "avg", "freq", f"perflight({FLIGHT:g} h)", "pfd", "pfh"]
NOUNS = {
    "prob": "probability",
    "avg": "mean probability",
    "freq": "mean frequency",
    "perflight": "probability per flight hour",
    "pfd": "PFDavg",
    "pfh": "PFH",
    "rate": "frequency",
}
FREQUENCIES = ("freq", "pfh", "rate")
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_EDGES = np.linspace(0, MISSION, 25)
_TIMES = np.concatenate([start + (_NODES + 1) * (end - start) / 2 for start, end in itertools.pairwise(_EDGES)])
_SHARES = np.tile(_WEIGHTS, len(_EDGES) - 1) / 2 / (len(_EDGES) - 1)


class Law(NamedTuple):
    kind: str
    value: float
    # The repair rate, or the interval between tests.
    other: float = 0.0
    share: float = 1.0
    is_enabler: bool = False

    @property
    def has_intensity(self):
        return self.kind != "fixed" and not self.is_enabler

    def failed(self, times):
        if self.kind in ("fixed", "initiator"):
            return np.full_like(times, self.share * self.value if self.kind == "fixed" else 0.0)
        if self.kind == "tested":
            return self.share * -np.expm1(-self.value * (times - (np.ceil(times / self.other) - 1) * self.other))
        total = self.value + self.other
        return self.share * self.value / total * -np.expm1(-total * times)

    def intensity(self, times):
        return self.has_intensity * self.value * (self.share - self.failed(times))


class Expected(NamedTuple):
    # The keyword of the measure that the figure is by.
    measure: str
    # In hours.
    value: float
    # The codes of what it leaves out.
    left_out: tuple
    # The figure of each minimal cut set.
    sets: dict


class MixedModel:
    def __init__(self, seed, chance=None):
        self.chance = chance or random.Random(seed)
        self.laws, self.gates, self.causes, self.statements = {}, {}, {}, []
        self.parameters = ["mission 2 y;"]
        inputs = [self._add_event(f"e{number}") for number in range(2)]
        inputs += self._add_group(("c1", "c2"), self._law()) + self._add_instances()
        self.initiators = [f"i{number}" for number in range(seed // 6 % 3)]
        for name in self.initiators:
            per_year = self.chance.choice([0.02, 0.5, 3])
            self.laws[name] = Law("initiator", per_year / YEAR)
            self.statements.append(f"{name} frequency={self._uncertain(per_year, '/y')};")
        self.shown = self._add_gates(inputs)
        self.top = self.shown[-1]
        self.statements.append(f"toplevel {self.top};")
        self.sequences = self._add_event_tree() if self.initiators else []
        self.measure = self._choose_measure(MEASURES[seed % 6])
        self.names = sorted(self.laws)
        self.vectors = np.array(list(itertools.product([False, True], repeat=len(self.names))))

    @property
    def text(self):
        return "\n".join([*self.parameters, *self.statements, ""])

    @property
    def keyword(self):
        return self.measure.split("(")[0]

    def _uncertain(self, value, unit=""):
        forms = ["{0:g}{1}", "{0:g}{1}", "lognormal({0:g}{1}, 2)", "uniform({2:g}{1}, {3:g}{1})"]
        return self.chance.choice(forms).format(value, unit, value / 2, value * 1.5)

    def _law(self):
        """A law, and its text. Uncertain data go through a parameter, so that a group can share them."""
        kind = self.chance.choice(["fixed", "lasting", "repaired", "tested", "tested"])
        value = self.chance.choice([0.002, 0.05, 0.2] if kind == "fixed" else [3e-7, 4e-6, 2e-5])
        parameter = f"P{len(self.parameters)}"
        self.parameters.append(f"{parameter} = {self._uncertain(value)};")
        if kind == "fixed":
            return Law(kind, value), f"prob={parameter}"
        other, more = {
            "lasting": (0.0, ""),
            "repaired": (1 / 400, " mttr=400 h"),
            "tested": self.chance.choice([(YEAR, " test=1 y"), (YEAR / 2, " test=4380 h")]),
        }[kind]
        is_enabler = self.chance.random() < 0.15
        return Law(kind, value, other, 1.0, is_enabler), f"lambda={parameter}{more}{' enabler=true' * is_enabler}"

    def _add_event(self, name):
        self.laws[name], text = self._law()
        self.statements.append(f"{name} {text};")
        return name

    def _add_group(self, members, described):
        law, text = described
        self.statements += [f"{name} {text};" for name in members]
        self._add_cause("CC", members, law)
        return list(members)

    def _add_cause(self, cause, members, law):
        beta = self.chance.choice([0.02, 0.1, 0.4])
        self.laws |= dict.fromkeys(members, law._replace(share=1 - beta)) | {cause: law._replace(share=beta)}
        self.causes |= dict.fromkeys(members, cause)
        self.statements.append(f"{cause} ccf beta={beta} {' '.join(members)};")

    def _add_instances(self):
        (own, text), kind = self._law(), self.chance.choice(["and", "or"])
        self.statements.append(f"component Part(supply) {{ toplevel Down; Down {kind} Own supply; Own {text}; }}")
        for name, supply in (("A", "e0"), ("B", "e1")):
            self.statements.append(f"{name}: Part(supply={supply});")
            self.laws[f"{name}.Own"] = own
            self.gates[name] = (2 if kind == "and" else 1, [f"{name}.Own", supply], [])
        if self.chance.random() < 0.5:
            self._add_cause("CP", ["A.Own", "B.Own"], own)
        return ["A", "B"]

    def _add_gates(self, inputs):
        """Each input is used at least once, and the last gate is over all the others."""
        unused, made = self.chance.sample(inputs + self.initiators, len(inputs + self.initiators)), []
        while len(unused) > 1:
            name = f"G{len(made)}"
            own = list(dict.fromkeys([*unused[:2], *self.chance.sample(inputs + made, self.chance.randint(0, 1))]))
            need = self.chance.choice([1, len(own), 2])
            self.gates[name] = (need, own, [])
            self.statements.append(f"{name} {need}of{len(own)} {' '.join(own)};")
            unused, made = [*unused[2:], name], [*made, name]
        return made

    def _add_event_tree(self):
        first, second = self.chance.sample(["A", "B", "c1", "c2", "e0"], 2)
        paths = {"S1": ([], [first]), "S2": ([first], [second]), "S3": ([first, second], [])}
        lines = []
        for (name, (failed, working)), end in zip(paths.items(), ["Fine", "Lost", "Lost"], strict=True):
            self.gates[name] = (len(failed) + 1, ["i0", *failed], working)
            lines.append(f"  {name} {' '.join([*failed, *(f'!{each}' for each in working)])} -> {end};")
        self.gates |= {"Fine": (1, ["S1"], []), "Lost": (1, ["S2", "S3"], [])}
        self.statements.append("\n".join(["eventtree i0 {", *lines, "}"]))
        return list(paths)

    def _choose_measure(self, measure):
        """By each of the three rules in turn."""
        way = self.chance.choice(["statement", "assertion", "data"])
        if way == "data" and measure == ("avg" if any(law.kind == "tested" for law in self.laws.values()) else "prob"):
            return measure
        if way == "assertion" and measure not in ("pfd", "pfh"):
            keyword, _, flight = measure.rstrip(")").partition("(")
            limit = "1/h" if keyword in ("freq", "perflight") else "1"
            self.statements.append(f"assert \\{keyword}(e0{flight and ', '}{flight}) < {limit};")
        else:
            self.statements.append(f"measure {measure};")
        return measure

    def _table(self, name, vectors):
        if name in self.gates:
            need, inputs, working = self.gates[name]
            holds = sum(self._table(each, vectors).astype(int) for each in inputs) >= need
            return np.logical_and.reduce([holds, *(~self._table(each, vectors) for each in working)])
        own = vectors[:, self.names.index(name)]
        return own | self._table(self.causes[name], vectors) if name in self.causes else own

    def _has_repair(self, name):
        if name in self.gates:
            return any(map(self._has_repair, [*self.gates[name][1], *self.gates[name][2]]))
        return self.laws[name].kind == "repaired"

    def _forced(self, name, variable, value):
        vectors = self.vectors.copy()
        vectors[:, self.names.index(variable)] = value
        return self._table(name, vectors)

    def _probability(self, table, times):
        """Sums out one variable after another. The last is the one that alternates fastest in the table."""
        rest = table.astype(float)[:, None]
        for name in reversed(self.names):
            failed = self.laws[name].failed(times)
            rest = rest[0::2] * (1 - failed) + rest[1::2] * failed
        return rest[0]

    def _raises(self, name, variable):
        return self._forced(name, variable, True) & ~self._forced(name, variable, False)

    def _minimal_sets(self, table):
        found = []
        for vector in sorted(self.vectors[table].tolist(), key=sum):
            members = set(itertools.compress(self.names, vector))
            if not any(smaller <= members for smaller in found):
                found.append(members)
        return [tuple(sorted(members)) for members in found]

    def expected(self, name, measure=None):
        """The figure that stands for an event under a measure, which is the model's own unless given."""
        keyword, table = (measure or self.measure).split("(")[0], self._table(name, self.vectors)
        sets = self._minimal_sets(table)
        quiet = ~self.vectors[:, [self.names.index(each) for each in self.initiators]].any(axis=1)
        rising = [each for each in self.names if self.laws[each].has_intensity and self._raises(name, each).any()]
        left_out = ()
        if not table[quiet].any():
            keyword = keyword if keyword in FREQUENCIES else "rate" if keyword == "prob" else "freq"
        elif keyword in FREQUENCIES and not any(self._raises(name, each)[quiet].any() for each in rising):
            keyword = "avg"
        elif keyword in FREQUENCIES:
            laws = [[self.laws[each] for each in members] for members in sets]
            without = (own for own in laws if not any(each.has_intensity for each in own))
            if any(each.kind != "repaired" for own in without for each in own):
                left_out = ("uncounted-cut-set",)
        elif any(self._raises(name, each)[quiet].any() for each in self.initiators):
            left_out = ("uncounted-initiator",)
        if keyword == "perflight" and self._has_repair(name):
            left_out += ("renewed-in-flight",)

        def figure(probability, frequency):
            if keyword in ("prob", "rate"):
                return float((probability if keyword == "prob" else frequency)(np.array([MISSION]))[0])
            if keyword == "perflight":
                return float(probability(np.arange(1, MISSION / FLIGHT + 1) * FLIGHT).mean() / FLIGHT)
            return float((frequency if keyword in FREQUENCIES else probability)(_TIMES) @ _SHARES)

        def frequency(times):
            parts = [self.laws[e].intensity(times) * self._probability(self._raises(name, e), times) for e in rising]
            return sum(parts, np.zeros_like(times))

        value = figure(lambda times: self._probability(table, times), frequency)
        return Expected(keyword, value, left_out, {members: figure(*self._curves_of(members)) for members in sets})

    def _curves_of(self, members):
        def all_failed(names, times):
            return np.prod([np.ones_like(times), *(self.laws[name].failed(times) for name in names)], axis=0)

        def frequency(times):
            return sum(self.laws[last].intensity(times) * all_failed(set(members) - {last}, times) for last in members)

        return lambda times: all_failed(members, times), frequency
