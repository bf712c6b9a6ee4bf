"""Dynamic figures against closed forms and known answers."""

import math
from decimal import Decimal, localcontext

import pytest

import faultlens
import storm
from faultlens.analysis.dynamic import solving
from faultlens.analysis.dynamic.regions import laid_out
from faultlens.analysis.dynamic.subject import problem_of
from faultlens.engines.markov import solution
from faultlens.formats.loading import read_text
from faultlens.model.errors import CrossCheckError
from faultlens.solving.dispatch import Dispatch


def value(text, event=None, measure="prob", **options):
    return faultlens.figure(faultlens.loads(text), event, measure=measure, options=faultlens.Options(**options)).value


def in_order(first, second, time):
    """Both have failed, the first before the second. It is exact to many digits, however rare."""
    with localcontext(prec=400):
        a, b, t = (Decimal(repr(each)) for each in (first, second, time))
        return float(1 - (-b * t).exp() - b / (a + b) * (1 - (-(a + b) * t).exp()))


def problems(text):
    model = read_text(text)
    return [problem_of(model, region, ()).problem for region in laid_out(model, model.tops).regions]


@pytest.mark.parametrize(
    "rates", [(0.5, 2.0), (1e-15, 3e-14), (1e-9, 1e7), (1e9, 1e-12), (1e-100, 1e-120), (400.0, 900.0)]
)
def test_rare_events_and_stiff_rates_keep_their_digits(rates):
    text = "toplevel T; mission 10; T pand a b; a lambda={}; b lambda={};".format(*rates)
    assert value(text) == pytest.approx(in_order(*rates, 10), rel=1e-10, abs=0)


def test_a_long_chain_of_rare_failures_is_not_cut_short():
    spares = [f"s{number}" for number in range(12)]
    text = f"toplevel T; T csp {' '.join(spares)};" + "".join(f"{name} lambda=1e-9;" for name in spares)
    assert value(text) == pytest.approx(1e-108 / math.factorial(12), rel=1e-8, abs=0)
    assert value(text, measure="avg") == pytest.approx(1e-108 / math.factorial(13), rel=1e-7, abs=0)


def test_the_working_side_keeps_its_digits_too():
    text = "toplevel N; N not T; T csp a b; a lambda=50; b lambda=50;"
    assert value(text) == pytest.approx(51 * math.exp(-50), rel=1e-10, abs=0)


def test_what_is_too_small_for_a_float_is_unknown_and_not_0():
    found = faultlens.probability(faultlens.loads("toplevel T; T pand a b; a lambda=1e-200; b lambda=1e-200;"))
    assert found.probability is None and "below 1e-280" in found.reason


def test_a_latent_monitor_has_its_closed_form_per_flight_hour():
    text = """toplevel T; mission 20000 h; T pand Monitor Command;
    Monitor lambda=4e-6/h test=5000 h; Command lambda=2e-6/h test=5 h;"""
    flights = (
        -math.expm1(-4e-6 * 5 * number) * -math.expm1(-2e-6 * 5)
        + math.exp(-4e-6 * 5 * number) * in_order(4e-6, 2e-6, 5)
        for number in range(1000)
    )
    assert value(text, measure="perflight(5 h)") == pytest.approx(math.fsum(flights) / 5000, rel=1e-9, abs=0)


def test_repaired_events_have_their_closed_form_in_the_long_run():
    text = "toplevel T; mission 1e7; T pand a b; a lambda=1e-4 repair=0.01; b lambda=3e-3 repair=2;"
    both = 1e-4 / (1e-4 + 0.01) * 3e-3 / (3e-3 + 2)
    # Looking back, each has been failed for a time that ends at its rate of repair.
    assert value(text) == pytest.approx(both * 2 / 2.01, rel=1e-10, abs=0)
    assert value(text, measure="freq") == pytest.approx(1e-4 / 0.0101 * 2 / 2.003 * 3e-3, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    "data",
    [
        "test=100",
        "test=70 first=13 mttr=20",
        "test=100 coverage=0.6 mttr=5",
        "repair=0.02",
        "test=0.01",
        "test=90 mttr=0",
    ],
)
@pytest.mark.parametrize("measure", ["prob", "avg", "freq"])
def test_the_two_orders_add_up_to_an_and(data, measure):
    text = f"toplevel T; mission 1000; T and a b; X pand a b; Y pand b a; a lambda=2e-3 {data}; b lambda=1e-3 test=250;"
    whole = value(text, "X", measure) + value(text, "Y", measure)
    assert whole == pytest.approx(value(text, "T", measure), rel=1e-7, abs=0)


def test_a_common_cause_fails_its_members_at_one_instant_which_is_in_order():
    text = "toplevel T; T {} a b; a lambda=0.3; b lambda=0.3; C ccf beta=0.1 a b; Y pand b a; U or T Y;"
    assert value(text.format("pand"), "U") == pytest.approx(value(text.format("and")), rel=1e-10)
    assert value("toplevel T; T pand a b; a prob=0.2; b prob=0.3;") == pytest.approx(0.06)


def test_a_dependent_event_fails_after_its_trigger():
    text = "toplevel T; T pand {}; D fdep a b; a lambda=1; b lambda=0;"
    assert (value(text.format("a b")), value(text.format("b a"))) == (pytest.approx(1 - math.exp(-1)), 0)


def test_a_hot_spare_of_its_own_is_an_and_and_takes_any_law():
    text = "toplevel T; T {} a b; a rate=2 shape=3; b lambda=1 test=0.3;"
    assert value(text.format("hsp")) == value(text.format("and"))


def test_an_open_choice_gives_the_least_and_the_greatest_figure():
    text = """toplevel A; A csp p s; B csp q s; D fdep t p q; t lambda=1; p lambda=0; q lambda=0; s lambda=0;
    assert \\prob(A) < 0.7; assert \\prob(A) < 0.5; \\prob(A || B); \\avg(A) < 0.4; \\freq(A); \\prob(!A); \\prob(A | t);"""
    model, lost = faultlens.loads(text), 1 - math.exp(-1)
    found = faultlens.probability(model)
    assert (found.probability, found.lower, found.upper, found.complete) == (None, 0, pytest.approx(lost), False)
    met, undecided, either, mean, frequency, negated, given = faultlens.query(model)
    assert (met.holds, undecided.holds, mean.holds) == (True, None, True)
    assert (negated.lower, negated.upper) == (pytest.approx(1 - lost), 1)
    assert [each.value for each in (frequency, given, either)] == [None] * 3 and "give none" in frequency.reason
    assert value(f"{text} U or A B;", "U") == pytest.approx(lost)


def test_a_part_that_shares_an_event_with_a_large_tree_stays_small():
    others = "".join(f"g{n} and x{n} y{n} Power; x{n} rate=9 shape=2; y{n} lambda=0.1 test=0.3;" for n in range(200))
    text = f"""toplevel T; T or G {" ".join(f"g{n}" for n in range(200))}; {others}
    G csp p s; D fdep Power p; Power lambda=0.2; p lambda=0.5; s lambda=0.4;"""
    (problem,) = problems(text)
    assert len(problem.part.outputs) == 2 and len(solution.chain_of(problem).lows) < 8
    rest = value(text + "R or " + " ".join(f"g{n}" for n in range(200)) + ";", "R") / value(text, "Power")
    both, alone = (
        each.value for each in faultlens.query(faultlens.loads(text), "\\prob(G && Power); \\prob(G && !Power);")
    )
    assert value(text) == pytest.approx(alone + both + (value(text, "Power") - both) * rest, rel=1e-9)


def test_symmetric_states_are_merged_and_instances_are_solved_once():
    pumps = range(14)
    text = f"toplevel T; T 7of14 {' '.join(f'g{n}' for n in pumps)}; s lambda=0.2;"
    (problem,) = problems(text + "".join(f"g{n} csp p{n} s; p{n} lambda=0.2;" for n in pumps))
    assert len(solution.chain_of(problem).lows) < 30
    units = "".join(f"u{n}: Unit();" for n in range(50))
    many = f"toplevel T; T or {' '.join(f'u{n}' for n in range(50))}; {units}"
    found = problems(many + "component Unit() { toplevel G; G csp p s; p lambda=1e-3; s lambda=2e-3; }")
    assert len(found) == 50 and len(set(found)) == 1


def large(count, rate):
    """It has no symmetry."""
    gates = "".join(f"g{n} csp p{n} s; p{n} lambda={rate * (1 + n / 7)};" for n in range(count))
    return f"toplevel T; T vot{count // 4} {' '.join(f'g{n}' for n in range(count))}; s lambda={rate}; {gates}"


def test_a_chain_that_is_explored_in_part_gives_true_bounds():
    (problem,) = problems(large(12, 0.02).replace("vot3", "vot4"))
    exact, gaps = solution.solved(problem), []
    solution._whole.clear()
    for states in (30, 150, 600):
        found = solution.solved(problem._replace(most_states=states))
        assert not found.is_exact and found.least[1] <= exact.least[1] <= found.greatest[1]
        gaps.append(found.greatest[1] - found.least[1])
    assert exact.is_exact and gaps == sorted(gaps, reverse=True)


def test_a_chain_that_is_too_large_gives_bounds_within_the_limit():
    found = faultlens.probability(faultlens.loads(large(40, 0.1)), options=faultlens.Options(timeout=4))
    assert found.probability is None and found.timed_out and not found.complete and "not solved in full" in found.reason
    assert found.lower is None or 0 <= found.lower < found.upper <= 1


def test_the_cross_check_confirms_a_part_and_notices_a_wrong_one():
    text = "toplevel T; T or G x; G wsp a b; a lambda=1; b lambda=2 dorm=0.5; x prob=0.1;"
    found = faultlens.probability(faultlens.loads(text), options=faultlens.Options(cross_check=True))
    assert "A second method agrees on each dynamic part" in found.cross_check
    (problem,), (other,) = problems(text), problems(text.replace("0.5", "0.501"))
    with pytest.raises(CrossCheckError):
        solving.confirm({problem: (other, solution.solved(problem))}, Dispatch(faultlens.Options()))
    stiff = faultlens.loads("toplevel T; mission 1e6; T pand a b; a lambda=1e-6; b lambda=1 repair=1e3;")
    assert "Not confirmed" in faultlens.probability(stiff, options=faultlens.Options(cross_check=True)).cross_check


def test_the_reference_trees_have_storms_figures(reference):
    for name, ends in storm.known_figures(reference / "dynamic").items():
        found = faultlens.probability(faultlens.load(reference / "dynamic" / name))
        assert (found.lower, found.upper) == pytest.approx(ends, rel=1e-4, abs=1e-12), name
        assert found.complete == (ends[0] == ends[1])
