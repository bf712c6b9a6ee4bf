"""BFL as quantified Boolean formulas on Z3 (Saaltink)."""

from collections.abc import Iterator, Sequence
from functools import reduce
from math import prod
from typing import Any

import z3

from faultlens.circuit.nodes import FLIP, FORCE, MINIMAL, XOR, Circuit
from faultlens.circuit.transforms import negated, only_root, used_variables, with_roots
from faultlens.engines.context import Context
from faultlens.engines.sets.family import UNIT, Family
from faultlens.engines.sets.ranking import Members
from faultlens.engines.unrolling import without_loops
from faultlens.engines.z3_support import Term, at_least, is_satisfiable, true_places

# The variables that a cube fixes to true and to false, as bits.
Cube = tuple[int, int]


class _Translation:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = acyclic = without_loops(circuit)
        self.variables = [z3.Bool(place) for place in range(len(circuit.names))]
        self.terms = [z3.BoolVal(False), *self.variables]
        for index in range(acyclic.first_gate, len(acyclic.nodes)):
            self.terms.append(self._gate(index))
        self.roots = [self._term(root) for root in acyclic.roots]

    def _term(self, literal: int) -> Term:
        return z3.Not(self.terms[literal >> 1]) if literal & 1 else self.terms[literal >> 1]

    def _gate(self, index: int) -> Term:
        op, inputs, _ = self.circuit.nodes[index]
        if op == MINIMAL:
            return self._minimal(inputs[0], index)
        terms = [self._term(each) for each in inputs]
        if op == FLIP:
            return z3.substitute(terms[0], *((each, z3.Not(each)) for each in terms[1:]))
        if op == FORCE:
            return z3.substitute(terms[0], *((self.terms[each >> 1], z3.BoolVal(not each & 1)) for each in inputs[1:]))
        return reduce(z3.Xor, terms) if op == XOR else at_least(self.circuit.nodes[index].needed, terms)

    def _minimal(self, literal: int, index: int) -> Term:
        function, part = self._term(literal), with_roots(self.circuit, [literal])
        places = used_variables(part)
        used = [self.variables[place] for place in places]
        conditions = [
            function,
            *(z3.Not(each) for place, each in enumerate(self.variables) if place not in places),
        ]
        if part.is_monotone:
            # No quantifier is needed: it is enough that no single failure can be spared.
            spared = (z3.And(each, z3.substitute(function, (each, z3.BoolVal(False)))) for each in used)
            return z3.And([*conditions, *map(z3.Not, spared)])
        if used:
            # The subset keeps a variable's failure only where its primed twin is true.
            primed = [z3.Bool(f"p{index}_{place}") for place in places]
            pairs = list(zip(used, primed, strict=True))
            smaller = z3.Or([z3.And(each, z3.Not(twin)) for each, twin in pairs])
            subset = z3.substitute(function, *((each, z3.And(each, twin)) for each, twin in pairs))
            conditions.append(z3.ForAll(primed, z3.Not(z3.And(smaller, subset))))
        return z3.And(conditions)

    def cubes(self, place: int) -> Iterator[Cube]:
        """Disjoint cubes that cover a root's models. Each is a model cut down to the unsat core of the negated root."""
        places = sorted(used_variables(only_root(self.circuit, place)))
        variables = [self.variables[each] for each in places]
        literals = [(z3.Not(each), each) for each in variables]
        solver, refuter = _solver(self.roots[place]), _solver(z3.Not(self.roots[place]))
        found: list[Cube] = []
        while is_satisfiable(solver):
            failed = set(true_places(solver.model(), variables))
            vector = sum(1 << places[each] for each in failed)
            chosen = [pair[number in failed] for number, pair in enumerate(literals)]
            is_satisfiable(refuter, chosen)
            core = {each.get_id() for each in refuter.unsat_core()}
            fixed = sum(1 << each for each, literal in zip(places, chosen, strict=True) if literal.get_id() in core)
            if len(core) < len(places):
                for true, false in found:
                    apart = true & ~vector | false & vector
                    if not apart & fixed:
                        fixed |= apart & -apart
            found.append((fixed & vector, fixed & ~vector))
            kept = (number for number, each in enumerate(places) if fixed >> each & 1)
            solver.add(at_least(1, [literals[number][number not in failed] for number in kept]))
            yield found[-1]


def _solver(formula: Term) -> Any:
    solver = z3.Solver()
    solver.add(formula)
    return solver


def cheapest(circuit: Circuit, costs: Sequence[int], context: Context) -> Iterator[Members]:
    translation = _Translation(circuit)
    variables, solver = translation.variables, _solver(translation.roots[0])

    def at_most(bound: int) -> Term:
        if len(set(costs)) <= 1:
            return z3.Not(at_least(bound // costs[0] + 1 if costs else int(bound >= 0), variables))
        return z3.Sum([z3.If(each, cost, 0) for each, cost in zip(variables, costs, strict=True)]) <= bound

    def any_with(*conditions: Term) -> list[int] | None:
        solver.push()
        solver.add(conditions)
        places = true_places(solver.model(), variables) if is_satisfiable(solver) else None
        solver.pop()
        return places

    while (best := any_with()) is not None:
        while (better := any_with(at_most(sum(costs[place] for place in best) - 1))) is not None:
            best = better
        decided = [at_most(sum(costs[place] for place in best))]
        for place, variable in enumerate(variables):
            if best and place < best[-1] and place not in best:
                best = any_with(*decided, variable) or best
            decided.append(variable if place in best else z3.Not(variable))
        yield tuple(best)
        solver.add(at_least(1, [z3.Not(variables[place]) for place in best]))


def models(circuit: Circuit, context: Context) -> Family:
    family = Family(len(circuit.names))
    leaves = family.leaves()
    parts = [part for leaf in leaves for part in (leaf, family.node(leaf, UNIT, UNIT))]
    # Part 2i fails variable i and part 2i + 1 leaves it free.
    cubes = (
        [2 * place + (not true >> place & 1) for place in range(len(leaves)) if not false >> place & 1]
        for true, false in _Translation(circuit).cubes(0)
    )
    return family.rooted(family.of_sets(cubes, parts))


def probabilities(circuit: Circuit, variables: Sequence[Any], context: Context) -> list[tuple[Any, Any]]:
    def chance(true: int, false: int) -> Any:
        fixed = (place for place in range(len(variables)) if (true | false) >> place & 1)
        return prod(variables[place][false >> place & 1] for place in fixed)

    def total(subject: Circuit, place: int) -> Any:
        return sum(chance(*cube) for cube in _Translation(subject).cubes(place))

    totals = (total(circuit, place) for place in range(len(circuit.roots)))
    return [(true, 1 - true if true < 0.99 else total(negated(circuit), n)) for n, true in enumerate(totals)]


def supports(circuit: Circuit, context: Context) -> list[set[int]]:
    translation = _Translation(circuit)

    def matters(root: Term, variable: Term) -> bool:
        sides = (z3.substitute(root, (variable, z3.BoolVal(value))) for value in (True, False))
        return is_satisfiable(_solver(z3.Xor(*sides)))

    return [
        {each for each in used_variables(only_root(circuit, place)) if matters(root, translation.variables[each])}
        for place, root in enumerate(translation.roots)
    ]
