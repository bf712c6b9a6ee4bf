"""A `NamedTuple` that is quick to define. It behaves as the one in `typing`, which is what mypy sees.

The real one compiles a constructor for each class, which took a tenth of every start. Here all the classes with the
same number of fields share one.
"""

from collections import namedtuple
from functools import cache
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any

__all__ = ["NamedTuple"]
# Its attributes read the places of any tuple, faster than a property could.
_Places = namedtuple("_Places", [f"at{place}" for place in range(32)])  # type: ignore[misc]


class _Methods(tuple[Any, ...]):
    __slots__ = ()
    _fields: tuple[str, ...]

    @classmethod
    def _make(cls, values: Any) -> Any:
        return cls(*values)

    def _replace(self, /, **changes: object) -> Any:
        changed = tuple.__new__(type(self), map(changes.pop, self._fields, self))
        if changes:
            raise ValueError(f"{type(self).__name__} has no field `{next(iter(changes))}`")
        return changed

    __replace__ = _replace

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._asdict().items())})"


@cache
def _constructor(count: int) -> CodeType:
    fields = "".join(f"at{place}, " for place in range(count))
    code: CodeType = eval(f"lambda _kind, {fields}: _new(_kind, ({fields}))").__code__
    return code


class _Definer(type):
    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        if not bases:
            return super().__new__(cls, name, bases, body)
        kind: Any = type(name, (_Methods, *bases[1:]), body | {"__slots__": ()})
        kind._fields = kind.__match_args__ = fields = tuple(kind.__annotations__)  # type: ignore[misc]
        kind._field_defaults = {field: body[field] for field in fields if field in body}
        defaults = tuple(kind._field_defaults.values())
        if any(field in body for field in fields[: len(fields) - len(defaults)]):
            raise TypeError(f"a field of {name} without a default follows one that has one")
        code = _constructor(len(fields)).replace(co_varnames=("_kind", *fields), co_qualname=name)
        kind.__new__ = staticmethod(FunctionType(code, {"_new": tuple.__new__}, "__new__", defaults))
        for place, field in enumerate(fields):
            setattr(kind, field, getattr(_Places, f"at{place}"))
        return kind


if TYPE_CHECKING:
    from typing import NamedTuple
else:

    class NamedTuple(metaclass=_Definer):
        pass
