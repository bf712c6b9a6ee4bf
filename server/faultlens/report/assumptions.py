"""The section on what the figures assume, and on what their names mean."""

from faultlens.analysis.curves.charts import has_uncertain_data
from faultlens.checks.silencing import silenced_codes
from faultlens.model.graph import Model
from faultlens.model.laws import Exponential, Tested
from faultlens.model.written_units import units_of
from faultlens.present.figures import duration
from faultlens.present.numbers import counted
from faultlens.report.content import Bullets, Section, sentence
from faultlens.report.evidence import Evidence

_TERMS = (
    "A minimal cut set is a set of failures that causes the event, and of which none can be left out. Its order is "
    "their number.",
    "A share is a set's figure over the event's. Sets overlap, so shares can add up to over 100%.",
    "With P the event's figure, p a basic event's probability, and P₁ and P₀ the former given that the latter has "
    "failed or works: Birnbaum = P₁ − P₀, criticality = (P − P₀)/P, diagnostic = P₁·p/P, RAW = P₁/P, RRW = P/P₀.",
    "Fussell-Vesely has three meanings. As the fraction by which the risk falls when an event cannot fail, it is the "
    "criticality. Some tools give the name to the diagnostic measure instead. As the probability of the union of the "
    "event's minimal cut sets over P, it is neither, and is not computed; without negation it lies between the two.",
)


def _mission(model: Model, evidence: Evidence) -> str:
    time = f"The mission time is {duration(model.mission_time(model.override), units_of(model))}"
    if all(each.mission is None for each in evidence.answers) and not any(map(model.depends_on_time, model.laws)):
        return "No figure depends on the mission time."
    if model.override is not None:
        return f"{time}. It was given from outside, and not by the model."
    return f"{time}, as the model states." if model.mission is not None else f"{time}, since the model states none."


def assumptions(evidence: Evidence) -> Section:
    model = evidence.model
    laws = [law.core for law in model.laws.values()]
    silenced = len({(script, index) for script, index, _ in silenced_codes(model)})
    applying = {
        _mission(model, evidence): True,
        "A number without a unit is in hours, or per hour.": True,
        "Basic events fail independently, but for the common causes and the propagation that the model states.": (
            model.dynamics is None
        ),
        "Each event has two states, and the order of failures does not matter.": model.dynamics is None,
        "Each event has two states. Basic events fail independently, but for the common causes, the propagation and "
        "the dynamic gates that the model states.": model.dynamics is not None,
        "The order of failures matters only to dynamic gates. Failing at one instant counts as in order, a dependent "
        "event fails just after its trigger, and switching to a spare takes no time.": model.dynamics is not None,
        "Probabilities come from the whole logic, with no cut-off and no rare-event approximation. "
        "Where only bounds are proven, they are given as such.": True,
        "What has a failure law is as new at time 0, and is repaired only where its data say so.": any(
            law.depends_on_time for law in laws
        ),
        "A repair begins at once, and makes the part as new.": any(
            isinstance(law, Exponential) and law.repair for law in laws
        ),
        "A proof test takes no time. It finds every failure unless `coverage` is given, and what it finds is mended "
        "at once unless a repair time is given. At the instant of a test, a figure is that just before it.": any(
            isinstance(law, Tested) for law in laws
        ),
        "The members of a common cause have one law, which the factors divide among their own and their shared "
        "faults.": bool(model.groups),
        "An initiator happens at a constant rate, and takes no time.": any(law.frequency is not None for law in laws),
        "Point figures take each uncertain datum at its mean. In a sample, all users of one parameter move "
        "together.": has_uncertain_data(model),
        "The model has negation. A cut set names failed events only, and all others are taken to work.": any(
            event.negates for event in model.events.values()
        ),
        "The model has a loop. Nothing in it fails unless a fault starts it.": bool(model.loops),
        f"Comments in the model silence warnings or notes at {counted(silenced, 'statement')}.": silenced > 0,
    }
    items = [sentence(text) for text, applies in applying.items() if applies]
    terms = Section("How to read the results", [Bullets(_TERMS)]) if evidence.subjects else None
    if terms is None:
        return Section("Assumptions", [Bullets(items)])
    return Section("Assumptions and terms", parts=[Section("Assumptions", [Bullets(items)]), terms])
