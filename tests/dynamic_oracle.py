"""Seeded random dynamic trees, and their meaning by playing failures out. Shares no code with the product.

Each event that is failed has the tick at which it last failed, and the gates compare those. An open choice is taken
by the order of a list, which a seed shuffles.
"""

import copy
import math
import random
from itertools import combinations, permutations, product

import numpy as np

SPARES = ("csp", "wsp", "hsp")
MENDING = [
    {},
    {"repair": 2},
    {"test": 0.25},
    {"test": 0.4, "first": 0.1},
    {"test": 0.25, "repair": 5},
    {"test": 0.4, "coverage": 0.7},
]


class DynamicTree:
    def __init__(self, seed, *, repair=False, for_storm=False, negation=False):
        self.chance = chance = random.Random(seed)
        self.data, self.gates, self.links, self.common = {}, {}, [], None
        self.repair, self.for_storm = repair, for_storm
        # If set, no other events fail of themselves.
        self.only = None
        pool = [self._event() for _ in range(chance.randint(2, 4 if repair else 3))]
        if not repair and chance.random() < 0.65:
            pool += self._spare_gates()
        for _ in range(chance.randint(1, 3)):
            self._gate(pool, ["and", "or", "vot2", "pand", "pand", "por"])
        basics = list(self.data)
        for _ in range(chance.choice([0, 0, 1, 2])):
            self._link(basics, pool)
        alike = [name for name in basics if self.data[name] == self.data[basics[0]]]
        if alike[1:] and not for_storm and chance.random() < 0.4:
            self.common = alike[:2]
        if negation:
            self.gates["no"] = "not", [chance.choice(pool[2:])]
            self.gates["case"] = "and", ["no", chance.choice(pool)]
            pool.append("case")
        unused = [name for name in pool if not any(name in inputs for _, inputs in self.gates.values())]
        self.gates["top"] = chance.choice(["and", "or", "or"]), unused

    def _event(self):
        chance, name = self.chance, f"e{len(self.data)}"
        data = {"lambda": chance.choice([0.5, 0.5, 0.5, 1.2, 0.2]), "dorm": chance.choice([0, 0.3, 0.3, 1])}
        if self.repair:
            data |= chance.choice(MENDING)
        elif not self.for_storm and chance.random() < 0.2:
            data = chance.choice([{"prob": 0.3}, data | {"phases": 2}])
        self.data[name] = data
        return name

    def _add(self, operator, inputs):
        name = f"g{len(self.gates)}"
        self.gates[name] = operator, inputs
        return name

    def _spare_gates(self):
        chance, spare = self.chance, self._event()
        if chance.random() < 0.35:
            spare = self._add(chance.choice(["or", "and", "pand", "wsp"]), [spare, self._event()])
        gates = [self._add(chance.choice(SPARES), [self._event(), spare])]
        if chance.random() < 0.5:
            gates.append(self._add("wsp", [self._event(), spare]))
        return gates

    def _gate(self, pool, operators):
        operator = self.chance.choice(operators)
        inputs = self.chance.sample(pool, min(len(pool), self.chance.randint(2, 3)))
        if self.repair and operator in ("pand", "por") and any(map(self._has_por, inputs)):
            operator = "and"
        pool.append(self._add(operator, inputs))

    def _has_por(self, name):
        return name in self.gates and (self.gates[name][0] == "por" or any(map(self._has_por, self.gates[name][1])))

    def _link(self, basics, pool):
        chance = self.chance
        kind = "fdep" if self.repair else chance.choice(["fdep", "fdep", "pdep=0.4", "seq", "mutex"])
        timed = [name for name in basics if "prob" not in self.data[name]]
        if self.repair:
            # No loop can arise, since a trigger comes before what it fails.
            first, *others = sorted(chance.sample(basics, chance.randint(2, min(3, len(basics)))))
            self.links.append((kind, [first, *others]))
        elif kind in ("seq", "mutex") and timed[1:]:
            self.links.append((kind, chance.sample(timed, 2)))
        elif kind not in ("seq", "mutex"):
            trigger = chance.choice(pool)
            others = [name for name in basics if name != trigger]
            self.links.append((kind, [trigger, *chance.sample(others, chance.randint(1, min(2, len(others))))]))

    @property
    def text(self):
        lines = ['toplevel "top";']
        statements = [*self.gates.items(), *((f"d{number}", link) for number, link in enumerate(self.links))]
        lines += [
            f'"{name}" {kind} ' + " ".join(f'"{each}"' for each in inputs) + ";" for name, (kind, inputs) in statements
        ]
        lines += [
            f'"{name}" ' + " ".join(f"{key}={value}" for key, value in data.items()) + ";"
            for name, data in self.data.items()
        ]
        return "\n".join(lines + ([f"cc ccf beta=0.2 {' '.join(self.common)};"] if self.common else [])) + "\n"

    @property
    def faults(self):
        """The data of each event that can fail of itself, and its share of them."""
        found = {name: (data, 0.8 if name in (self.common or ()) else 1) for name, data in self.data.items()}
        return found | ({"cc": (self.data[self.common[0]] | {"dorm": 1}, 0.2)} if self.common else {})

    @property
    def fixed(self):
        """The events that are failed from the start or never."""
        return [name for name, (data, _) in self.faults.items() if "prob" in data]

    def below(self, name):
        """Down to the next spare gate."""
        kind, inputs = self.gates.get(name, ("", ()))
        return {name}.union(*(self.below(each) for each in inputs if kind not in SPARES))


class World:
    def __init__(self, tree, acting=None, seed=0):
        """`acting` has the places of the dependencies that act. By default all do."""
        self.tree, self.tick, self.own, self.forced, self.since = tree, 0, set(), set(), {}
        self.using = {name: 0 for name, (kind, _) in tree.gates.items() if kind in SPARES}
        inner = set().union(*(tree.below(each) for gate in self.using for each in tree.gates[gate][1]))
        self.at_work = {name for name in [*tree.data, *tree.gates] if name not in inner} | {"cc"}
        links = [(number, inputs) for number, (kind, inputs) in enumerate(tree.links) if "dep" in kind]
        self.pairs = [
            (number, own[0], each) for number, own in links for each in own[1:] if acting is None or number in acting
        ]
        random.Random(seed).shuffle(self.pairs)
        self._evaluate()

    def _copy(self):
        other = copy.copy(self)
        for field in ("own", "forced", "since", "using", "at_work"):
            setattr(other, field, copy.copy(getattr(self, field)))
        return other

    def _evaluate(self):
        """False where a restriction is broken."""
        tree, since = self.tree, self.since
        self.tick += 1
        for name in [*tree.data, *tree.gates]:
            if name in tree.data:
                holds = name in self.own or any(pair[2] == name for pair in self.forced)
                holds = holds or ("cc" in self.own and name in tree.common)
            else:
                holds = self._holds(name, *tree.gates[name])
            if holds:
                since.setdefault(name, self.tick)
            else:
                since.pop(name, None)
        for gate in reversed(self.using):
            if gate in self.at_work and gate not in since:
                self.at_work |= tree.below(tree.gates[gate][1][self.using[gate]])
        states = [(kind, [each in since for each in inputs]) for kind, inputs in tree.links]
        return not any(
            (kind == "mutex" and all(own)) or (kind == "seq" and own == [False, True]) for kind, own in states
        )

    def _holds(self, name, kind, inputs):
        ticks = [self.since.get(each, math.inf) for each in inputs]
        count = sum(each < math.inf for each in ticks)
        if kind in SPARES:
            if ticks[self.using[name]] < math.inf and name not in self.since:
                taken = {self.tree.gates[gate][1][place] for gate, place in self.using.items()}
                free = [place for place, each in enumerate(inputs) if each not in taken and each not in self.since]
                self.using[name] = free[0] if free else self.using[name]
            return ticks[self.using[name]] < math.inf
        return {
            "and": count == len(inputs),
            "or": count > 0,
            "vot2": count >= 2,
            "not": not count,
            "pand": count == len(inputs) and ticks == sorted(ticks),
            "por": ticks[0] == min(ticks) < math.inf,
        }[kind]

    def with_own(self, own):
        """Once just these have failed of themselves. None where that is forbidden."""
        world = self._copy()
        world.own = set(own)
        if not world._evaluate():
            return None
        while True:
            for pair in world.pairs:
                if (pair in world.forced) != (pair[1] in world.since):
                    other = world._copy()
                    other.forced ^= {pair}
                    if other._evaluate():
                        world = other
                        break
            else:
                return world

    def rate(self, name):
        data, _ = self.tree.faults[name]
        return data.get("lambda", 0) * (1 if name in self.at_work else data.get("dorm", 1))


def _beginnings(tree, seed):
    """Each with its probability: the world at the start, and the events that are within their share."""
    draws = [(("acts", number), 0.4) for number, (kind, _) in enumerate(tree.links) if kind.startswith("pdep")]
    draws += [
        (name, share * data.get("prob", 1))
        for name, (data, share) in tree.faults.items()
        if share < 1 or "prob" in data
    ]
    for size in range(len(draws) + 1):
        for chosen in map(dict, combinations(draws, size)):
            weight = math.prod(chance if key in chosen else 1 - chance for key, chance in draws)
            acting = [
                number for number, (kind, _) in enumerate(tree.links) if kind == "fdep" or ("acts", number) in chosen
            ]
            able = [name for name in tree.faults if name in chosen or name not in dict(draws)]
            able = [name for name in able if tree.only is None or name in tree.only]
            yield (
                weight,
                World(tree, acting, seed).with_own(name for name in able if "prob" in tree.faults[name][0]),
                able,
            )


def exactly(tree, seed=0, time=1.0):
    """The probability of each event, without repair. Every history of failures is a state, unless two end alike."""
    states, places, edges, start = [], {}, [], {}

    def place_of(world, phases, able):
        ticks = world.since.get
        ranks = tuple(
            tuple(ticks(a, math.inf) <= ticks(b, math.inf) for a, b in permutations(inputs, 2))
            for kind, inputs in tree.gates.values()
            if kind in ("pand", "por")
        )
        sets = (world.own, world.forced, world.at_work, world.using.items(), world.pairs, phases, able)
        if (key := (ranks, *map(frozenset, sets))) not in places:
            places[key] = len(states)
            states.append((world, phases, able))
        return places[key]

    for weight, world, able in _beginnings(tree, seed):
        place = place_of(world, frozenset(), able)
        start[place] = start.get(place, 0) + weight
    for place, (world, phases, able) in enumerate(states):
        for name in (each for each in able if each not in world.own and world.rate(each)):
            if "phases" in tree.faults[name][0] and name not in phases:
                edges.append((place, place_of(world, phases | {name}, able), world.rate(name)))
            elif following := world.with_own({*world.own, name}):
                edges.append((place, place_of(following, phases, able), world.rate(name)))
    sources, targets, rates = (
        np.array([edge[at] for edge in edges], kind) for at, kind in enumerate((int, int, float))
    )
    total = np.bincount(list(start), list(start.values()), len(states))
    for _ in range(8):
        term = total
        for power in range(1, 25):
            flow = term[sources] * rates * time / 8 / power
            term = np.bincount(targets, flow, len(states)) - np.bincount(sources, flow, len(states))
            total = total + term
    return {
        name: sum(p for (world, *_), p in zip(states, total, strict=True) if name in world.since)
        for name in [*tree.data, *tree.gates]
    }


def simulated(tree, runs, seed=0):
    """Of the top over a mission of 1, in each run: whether it is failed at the end, for how long, and how often it fails."""
    chance, found = random.Random(seed), []
    weights, worlds, ables = zip(*_beginnings(tree, seed), strict=True)
    tests = sorted(
        (data.get("first", data["test"]) + number * data["test"], name)
        for name, (data, _) in tree.faults.items()
        for number in range(10 if "test" in data else 0)
    )
    for _ in range(runs):
        (pick,) = chance.choices(range(len(worlds)), weights)
        world, now, down, rises, stages = worlds[pick], 0.0, 0.0, 0, {}
        for stop, tested in [*(each for each in tests if each[0] < 0.999), (1.0, None)]:
            while True:
                moves = list(_moves(tree, world, ables[pick], stages))
                total = sum(rate for rate, *_ in moves)
                wait = chance.expovariate(total) if total else math.inf
                down += min(wait, stop - now) * ("top" in world.since)
                if (now := min(now + wait, stop)) == stop:
                    break
                ((_, name, stage),) = chance.choices(moves, [rate for rate, *_ in moves])
                own = world.own - {name} if stage in (None, "worn") else world.own | {name}
                if following := world.with_own(own):
                    rises += name in own and "top" in following.since and "top" not in world.since
                    world, stages[name] = following, stage
            if stages.get(tested) == "hidden":
                stages[tested] = "in repair" if "repair" in tree.faults[tested][0] else None
                world = world if stages[tested] else world.with_own(world.own - {tested})
        found.append(("top" in world.since, down, rises))
    return np.array(found, float)


def _moves(tree, world, able, stages):
    for name in able:
        data, stage, rate = tree.faults[name][0], stages.get(name), world.rate(name)
        coverage = data.get("coverage", 1)
        if stage == "lost":
            continue
        yield rate * (1 - coverage), name, "lost"
        if stage == "in repair":
            yield data["repair"], name, None
        elif stage is None and "phases" in data:
            yield rate, name, "worn"
        elif stage != "hidden":
            yield rate * coverage, name, "hidden" if "test" in data else "in repair" if "repair" in data else "lost"


def _subsets(items):
    return [each for size in range(len(items) + 1) for each in combinations(items, size)]


def cut_sets(tree, seeds=range(6)):
    """Each minimal set that fails the top in some order, with the orders of its events that have a rate.

    A cold spare cannot fail while it waits.
    """
    found, doubtful = {}, [number for number, (kind, _) in enumerate(tree.links) if kind.startswith("pdep")]

    def go_on(world, at_once, order):
        failed = frozenset((*at_once, *order))
        if "top" in world.since:
            found.setdefault(failed, set()).add(order)
        elif not any(known < failed for known in found):
            for name, (data, _) in tree.faults.items():
                can_fail = "prob" not in data and (name in world.at_work or data.get("dorm") != 0)
                if can_fail and name not in order and (following := world.with_own([*failed, name])):
                    go_on(following, at_once, (*order, name))

    for seed in seeds if tree.links else seeds[:1]:
        for idle, at_once in product(_subsets(doubtful), _subsets(tree.fixed)):
            if world := World(tree, set(range(len(tree.links))) - set(idle), seed).with_own(at_once):
                go_on(world, at_once, ())
    return {events: orders for events, orders in found.items() if not any(other < events for other in found)}
