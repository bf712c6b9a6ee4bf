"""Expressions and laws on arrays. Samples run down a column, and times along a row."""

import hashlib
import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal, localcontext
from functools import reduce
from statistics import NormalDist
from typing import Any, Literal

import numpy as np

from faultlens.analysis.curves.inputs import Inputs, Recipe
from faultlens.engines.context import LimitReached
from faultlens.model import laws
from faultlens.model.data import RANGES
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.expressions.numbers import FRACTION, Range
from faultlens.model.expressions.operations import ARITHMETIC, OPERATIONS
from faultlens.model.law import COURSE, Draws, Law, Numbers, Share
from faultlens.syntax.tree import Expression
from faultlens.tuples import NamedTuple


class Owner(NamedTuple):
    """What an expression is written in."""

    kind: Literal["parameter", "event", "common cause", "query"]
    name: str
    # The key of an event's datum, or a common cause's factor.
    part: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} {self.part}" if self.part else self.name


QUERY = Owner("query", "")
# A deviate: a name for its owner that no other owner has, and its place there.
Site = tuple[str, int]
# Gives a deviate's values, from its operator and arguments; None stands for its mean.
Draw = Callable[[Site, str, Sequence[Numbers]], Numbers | None]
_Z95 = NormalDist().inv_cdf(0.95)


def _periodic_test(rate: Numbers, *rest: Numbers) -> Numbers:
    *repair, interval, first, time = rest
    return laws.Tested(rate, interval, first, *repair).course(time, np).failed


def _glm(on_demand: Numbers, rate: Numbers, repair: Numbers, time: Numbers) -> Numbers:
    return laws.Exponential(rate, repair).course(time, np).failed + on_demand * np.exp(-(rate + repair) * time)


_FOLDS: dict[str, Any] = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": np.divide}
_FOLDS |= {"min": np.minimum, "max": np.maximum}
# A function that is missing here is taken one value at a time, by `by_definition`.
_FUNCTIONS: dict[str, Callable[..., Numbers]] = {
    "group": lambda value: value,
    "neg": operator.neg,
    "^": np.float_power,
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
    "switch": lambda *each: np.select([np.asarray(test) != 0 for test in each[:-1:2]], list(each[1::2]), each[-1]),
    "exponential": lambda rate, time: -np.expm1(-rate * time),
    "GLM": _glm,
    "Weibull": lambda scale, shape, delay, time: laws.Weibull(scale, shape).course(time - delay, np).failed,
    "periodic-test": _periodic_test,
}


def by_definition(name: str, arguments: Sequence[Numbers]) -> Numbers:
    def one(*values: float) -> float:
        try:
            with localcontext(ARITHMETIC):
                return float(OPERATIONS[name].function(*(Decimal(repr(float(each))) for each in values)))
        except (ArithmeticError, ValueError):
            return float("nan")

    return np.vectorize(one, otypes=[float])(*arguments) if arguments else one()


def _lognormal(generator: np.random.Generator, size: Any, mean: Numbers, factor: Numbers, z: Numbers = _Z95) -> Numbers:
    deviation = np.log(factor) / z
    return mean * np.exp(deviation * generator.standard_normal(size) - deviation**2 / 2)


def _triangular(generator: np.random.Generator, size: Any, low: Numbers, mode: Numbers, high: Numbers) -> Numbers:
    share, width = generator.random(size), high - low
    rising = low + np.sqrt(share * width * (mode - low))
    return np.where(share * width < mode - low, rising, high - np.sqrt((1 - share) * width * (high - mode)))


def _histogram(generator: np.random.Generator, size: Any, *arguments: Numbers) -> Numbers:
    bounds, values = arguments[1::2], arguments[2::2]
    place = arguments[0] + generator.random(size) * (bounds[-1] - arguments[0])
    return np.select([place <= bound for bound in bounds], list(values), values[-1])


_DEVIATES: dict[str, Callable[..., Numbers]] = {
    "lognormal": _lognormal,
    "lognormal-at": lambda generator, size, mean, factor, level: _lognormal(
        generator, size, mean, factor, np.vectorize(NormalDist().inv_cdf)(level)
    ),
    "lognormal-of": lambda generator, size, mean, deviation: np.exp(mean + deviation * generator.standard_normal(size)),
    "uniform": lambda generator, size, low, high: low + (high - low) * generator.random(size),
    "loguniform": lambda generator, size, low, high: low * (high / low) ** generator.random(size),
    "normal": lambda generator, size, mean, deviation: mean + deviation * generator.standard_normal(size),
    "gamma": lambda generator, size, shape, scale: generator.gamma(shape, scale, size),
    "beta": lambda generator, size, alpha, beta: generator.beta(alpha, beta, size),
    "triangular": _triangular,
    "histogram": _histogram,
}


class Streams:
    """Draws the deviates. Each has a random stream of its own, so its draws depend on the seed and its name alone."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._generators: dict[Site, np.random.Generator] = {}

    def draw(self, site: Site, name: str, arguments: Sequence[Numbers], count: int) -> Numbers:
        if site not in self._generators:
            digest = hashlib.blake2b(repr((self._seed, site)).encode(), digest_size=16).digest()
            self._generators[site] = np.random.default_rng(int.from_bytes(digest))
        try:
            return _DEVIATES[name](self._generators[site], (count, 1), *arguments)
        except ValueError:
            raise LimitReached(f"the arguments of a deviate in `{site[0]}` are out of range in some samples") from None


class Cases:
    """The laws in each of `count` samples. Without `draw` there is one case, with all data at their means."""

    def __init__(self, inputs: Inputs, count: int = 1, draw: Draw | None = None) -> None:
        self.inputs, self.count, self._draw = inputs, count, draw
        self._drawn: dict[Site, Numbers | None] = {}
        self._owners: dict[str, Owner] = {}
        # Which samples were out of range, once for each pattern: one draw may reach many events.
        self._clipped: dict[bytes, int] = {}
        self.is_timed = any(COURSE in recipe.data.given for recipe in inputs.recipes.values())
        self._time: Numbers = inputs.mission
        self._parameters: dict[str, Numbers] = {}
        self.laws = self._laws(count_clips=True)

    @property
    def is_sampled(self) -> bool:
        return self._draw is not None

    @property
    def clipped(self) -> int:
        return sum(self._clipped.values())

    def laws_at(self, time: Numbers) -> list[Law | None]:
        if not self.is_timed:
            return self.laws
        self._time = time
        try:
            return self._laws()
        finally:
            self._time = self.inputs.mission

    def _take_parameters(self) -> None:
        self._parameters = dict(self.inputs.constants)
        for name, expression, scope in self.inputs.varying:
            self._parameters[name] = self.value(expression, scope, Owner("parameter", name))

    def _laws(self, *, count_clips: bool = False) -> list[Law | None]:
        self._take_parameters()
        found, wholes = list(self.inputs.laws), dict[str, Law]()

        def drawn(recipe: Recipe) -> Law:
            if recipe.owner not in wholes:
                wholes[recipe.owner] = self._whole_law(recipe, count_clips)
            return self._share(wholes[recipe.owner], recipe, count_clips)

        for place, recipe in self.inputs.recipes.items():
            found[place] = drawn(recipe)
        if not self.inputs.inner:
            return found
        dormancies = {
            name: self._within(self.value(*written, Owner("event", name, "dorm")), RANGES["dorm"], name, count_clips)
            for name, written in self.inputs.dormancies.items()
        }
        draws = Draws({name: drawn(recipe) for name, recipe in self.inputs.inner.items()}, dormancies, {})
        return [law.with_draws(draws) if law and law.inner_events else law for law in found]

    def _whole_law(self, recipe: Recipe, count_clips: bool) -> Law:
        values = {}
        for key, (_, expression) in recipe.data.given.items():
            owner = Owner("event", recipe.owner, key if len(recipe.data.given) > 1 else "")
            value = self.value(expression, recipe.scope, owner)
            values[key] = self._within(value, RANGES[key], owner.label, count_clips)
        return recipe.data.law_of(values)

    def _share(self, law: Law, recipe: Recipe, count_clips: bool) -> Law:
        group = recipe.group
        if group is None:
            return law
        factors = []
        for number, factor in enumerate(group.factors, 1):
            owner = Owner("common cause", group.name, f"{group.kind}{number if group.factors[1:] else ''}")
            factors.append(self._within(self.value(factor, group.scope, owner), FRACTION, owner.label, count_clips))
        kept, shares = group.shares(factors)
        return Share(law, shares[recipe.size] if recipe.size else kept)

    def _within(self, value: Numbers, allowed: Range, label: str, count_clips: bool) -> Numbers:
        if allowed.lowest < np.min(value) and np.max(value) < allowed.highest:
            return value
        if not np.isfinite(value).all():
            raise LimitReached(
                f"the data of `{label}` have no value {'in some samples' if self._draw else 'at some times'}"
            )
        lowest = 1e-300 if 0 < allowed.lowest < 1e-300 else allowed.lowest
        inside = np.clip(value, lowest, allowed.highest)
        outside = np.asarray(abs(inside - value) > 1e-12 * abs(inside))
        if outside.any() and self._draw is None:
            raise LimitReached(f"the data of `{label}` are not {allowed.wording} at some times")
        if outside.any() and count_clips:
            self._clipped[outside.tobytes()] = int(outside.sum())
        return inside

    def _unique_label(self, owner: Owner) -> str:
        """The name of an owner's random streams. An event may have a parameter's name, and must not get its draws."""
        label = owner.label
        while self._owners.setdefault(label, owner) != owner:
            label += f" ({owner.kind})"
        return label

    def value_at(self, expression: Expression, scope: Mapping[str, str], times: Numbers) -> Numbers:
        """The value of an expression at each of some times. It is for the one case of the means."""
        self._time = times
        try:
            self._take_parameters()
            return np.broadcast_to(self.value(expression, scope, QUERY), np.shape(times))
        finally:
            self._time = self.inputs.mission

    def value(
        self,
        expression: Expression,
        scope: Mapping[str, str],
        owner: Owner,
        measure: Callable[[Expression], Numbers] | None = None,
    ) -> Numbers:
        """The value of an expression in each sample. `measure` gives that of each measure in it."""
        sites = iter(range(1 << 30))

        def visit(part: Expression) -> Numbers:
            name = part.operator
            if name == "number":
                return np.float64(evaluate(part).value)
            if name in ("name", "time"):
                return self._time if name == "time" else np.asarray(self._parameters[scope.get(part.text, part.text)])
            if measure and part.is_measure:
                return measure(part)
            arguments = [visit(each) for each in part.operands]
            if name in _FOLDS:
                return reduce(_FOLDS[name], arguments)
            if name in _FUNCTIONS:
                return _FUNCTIONS[name](*arguments)
            if name in _DEVIATES and self._draw:
                site = (self._unique_label(owner), next(sites))
                if site not in self._drawn:
                    self._drawn[site] = self._draw(site, name, arguments)
                if self._drawn[site] is not None:
                    return self._drawn[site]
            return by_definition(name, arguments)

        return np.asarray(visit(expression), dtype=float)
