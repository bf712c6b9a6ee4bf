"""The model as it is once some basic events are known to have failed."""

from collections.abc import Sequence

from faultlens.model.graph import Model
from faultlens.records import replace


def supposing(model: Model, faults: Sequence[str]) -> Model:
    """The model with each fault as a house event that is true. To a dynamic gate, they came in the order given."""
    if not faults:
        return model
    failed = {name: model.events[name]._replace(kind="house", state=True) for name in faults}
    return replace(model, events={**model.events, **failed}, supposed=(*model.supposed, *faults))
