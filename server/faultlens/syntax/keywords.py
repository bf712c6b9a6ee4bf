"""The language's keywords and what they mean. The grammar, the advice and the editor all take them from here."""

from faultlens.syntax import data_keys
from faultlens.syntax.measures import QUERY_MEASURES

GATES = {
    "and": "fails when all inputs fail",
    "or": "fails when any input fails",
    "not": "fails when its input works",
    "xor": "fails when an odd number of inputs fail",
    "nand": "fails unless all inputs fail",
    "nor": "fails when no input fails",
}
LINKS = {
    "canfail": "this basic event also fails when a formula holds",
    "fdep": "a trigger, then the events that it fails",
    "ccf": "a common cause of basic events, with `beta`, `mgl` or `alpha`",
}
SPARE_GATES = {
    "csp": "uses its first input, then its cold spares in turn, which do not fail while they wait",
    "wsp": "uses its first input, then its warm spares in turn, which fail at `dorm` times their rate while they wait",
    "hsp": "uses its first input, then its hot spares in turn, which fail at their full rate while they wait",
    "spare": "uses its first input, then its spares in turn, which fail at `dorm` times their rate while they wait",
}
DYNAMIC_GATES = {
    "pand": "fails when all inputs have failed, in this order",
    "por": "fails when the first input fails, unless another failed before it",
    **SPARE_GATES,
}
# Like `fdep`, these name no event, and a gate that lists one ignores it.
DYNAMIC_LINKS = {
    "seq": "its inputs can fail only in this order",
    "mutex": "at most one of its inputs can fail",
    "pdep": "a trigger, then the events that it fails with a probability, as in `pdep=0.3`",
}
# Gates of Galileo that are parsed, so that they can be refused by name.
REFUSED_GATES = {"rdep": "rate dependency"}
OPENINGS = {
    "toplevel": "names the top event, or several",
    "mission": "the mission time",
    "assert": "makes a query a requirement",
}
OPENING_KEYWORDS = (*OPENINGS, "param")
# These are keywords only where the text after them cannot be the definition of an event of that name.
STRUCTURES = {
    "import": "reads another file, relative to this one; all files share one set of names",
    "component": "a template, of which `X: Name(key=value);` makes an instance",
    "eventtree": "the sequences that may follow an initiator",
    "measure": "the figure that is shown for every event",
}
DATA_KEYS = {key: entry.meaning for key, entry in data_keys.DATA_KEYS.items()}
FACTOR_KEYS = {
    "beta": "the share of the common cause",
    "mgl": "the multiple Greek letters (β, γ, …): the share of failures that reach each further member",
    "alpha": "the alpha factors (α1, α2, …): the share of failure events that take one member, two, and so on",
}
WAITING_KEYS = {"dorm": "the part of its failure rate that an event has while it waits as a spare"}
GALILEO_KEYS = ("dorm", "repl", "cov", "res")
# These follow a backslash.
MEASURES = {
    **{each.keyword: each.meaning for each in QUERY_MEASURES.values()},
    "order": "the size of the smallest cut set",
    "quantile": "a quantile of a measure under the uncertainty of the data",
}
QUERIES = {
    "exists": "some status vector satisfies the formula",
    "forall": "every status vector satisfies the formula",
    **MEASURES,
    "mpmcs": "most probable minimal cut set",
    "idp": "two formulas share no influencing event",
    "diverse": "no value of an attribute is shared by all the events of a minimal cut set",
    "sup": "an event is superfluous",
}
OPERATORS = {
    "mcs": "the vector is a minimal cut set",
    "mps": "the vector is a minimal path set",
    "vot": "counts true formulas",
}
COMMANDS = (*QUERIES, *OPERATORS, "models", "neg", "equiv", "land", "lor", "implies")
