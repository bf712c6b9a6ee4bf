"""The light stand-ins for `dataclasses` and `NamedTuple` behave as those do."""

import dataclasses
import pickle
import subprocess
import sys
import typing
from typing import ClassVar

import pytest

from faultlens import records, tuples


@records.dataclass(frozen=True)
class Pair:
    first: int
    second: int = 2


@pytest.mark.parametrize("module", [dataclasses, records])
def test_fields_defaults_and_refusals(module):
    @module.dataclass(frozen=True)
    class Base:
        kind: ClassVar[str] = "base"
        size: int
        count: int = 1

    @module.dataclass(frozen=True)
    class Other(Base):
        pass

    @module.dataclass(frozen=True, kw_only=True, eq=False)
    class Named:
        parts: dict = module.field(default_factory=dict)

    assert vars(module.replace(Base(3), count=5)) == {"size": 3, "count": 5}
    assert Base(3) == Base(count=1, size=3) != Other(3) and len({Base(3), Base(3), Base(4)}) == 2
    assert (Other.__match_args__, Named.__match_args__) == (("size", "count"), ())
    assert Named().parts == {} and Named().parts is not Named().parts and Named() != Named()
    for wrong in (Base, lambda: Base(1, 2, 3), lambda: Base(1, kind="x"), lambda: Named({})):
        with pytest.raises(TypeError):
            wrong()
    with pytest.raises(AttributeError):
        Base(3).size = 4


@pytest.mark.parametrize("module", [typing, tuples])
def test_named_tuples(module):
    class Row(module.NamedTuple):
        name: str
        size: int = 1

        @property
        def double(self):
            return 2 * self.size

    row = Row(size=3, name="a")
    assert row == ("a", 3) == Row._make(["a", 3]) and (row.name, row.double, Row("b").size) == ("a", 6, 1)
    assert repr(row._replace(size=4)) == "Row(name='a', size=4)" and row._asdict() == {"name": "a", "size": 3}
    assert Row._fields == Row.__match_args__ == ("name", "size") and Row._field_defaults == {"size": 1}
    assert type(Row) is type and not hasattr(row, "__dict__")
    for wrong in (Row, lambda: Row("a", 1, 2), lambda: Row("a", other=1), lambda: row._replace(other=1)):
        with pytest.raises((TypeError, ValueError)):
            wrong()
    with pytest.raises(AttributeError):
        row.size = 4


def test_equal_records_have_equal_pickles():
    assert pickle.dumps(Pair(second=2, first=1)) == pickle.dumps(Pair(1)) and pickle.loads(
        pickle.dumps(Pair(1))
    ) == Pair(1)


def test_a_plain_question_loads_nothing_heavy(tmp_path):
    (tmp_path / "m.ft").write_text("toplevel T; T or a b; a prob=0.1; b prob=0.2;")
    command = [sys.executable, "-X", "importtime", "-m", "faultlens", "cutsets", tmp_path / "m.ft"]
    loaded = {line.split()[-1] for line in subprocess.run(command, capture_output=True, text=True).stderr.splitlines()}
    assert "argparse" in loaded and not loaded & {"inspect", "dataclasses", "lark", "numpy", "ctypes", "oxidd"}
    assert not loaded & {"shutil", "hashlib", "json", "difflib", "fractions", "random"}
