"""Open-PSA's names: public and private, and the notes by which a written file keeps what the format cannot."""

from collections.abc import Iterator
from typing import NamedTuple

from faultlens.formats.openpsa.document import Element, Refusal

# Entries under `<attributes>`. Other tools ignore them.
ORIGINAL_NAME = "faultlens-name"
TOP_EVENT = "faultlens-top"
ROLE = "faultlens-role"

Path = tuple[str, ...]


class Entry(NamedTuple):
    element: Element
    # The fault tree and the components around it.
    scope: Path
    # Its name in the model: the full path where it is private.
    name: str


class Scope(NamedTuple):
    path: Path = ()
    private: bool = False

    def inside(self, element: Element) -> "Scope":
        role = element.attributes.get("role", "private" if self.private else "public")
        if role not in ("private", "public"):
            raise element.invalid(f"has the role `{role}`, but a role is public or private")
        return Scope((*self.path, element.required("name")), role == "private")

    def entry(self, element: Element) -> Entry:
        path, private = self.inside(element)
        return Entry(element, self.path, element.annotation(ORIGINAL_NAME) or (".".join(path) if private else path[-1]))


class Table:
    """One name space. Events share one, and parameters have another."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.repeats: list[Entry] = []
        self._by_path: dict[str, Entry] = {}
        self._public: dict[str, Entry] = {}
        self._private: dict[str, Entry] = {}

    def add(self, scope: Scope, element: Element, original_name: str | None = None) -> Entry:
        entry, (path, private) = scope.entry(element), scope.inside(element)
        entry = entry._replace(name=original_name) if original_name else entry
        if self.entries.setdefault(entry.name, entry) is not entry:
            self.repeats.append(entry)
        self._by_path.setdefault(".".join(path), entry)
        (self._private if private and scope.path else self._public).setdefault(path[-1], entry)
        return entry

    def find(self, reference: Element, scope: Path) -> Entry | None:
        name = reference.required("name")
        for path in _outwards(scope) if self._private or "." in name else ():
            if entry := self._by_path.get(".".join((*path, name))):
                return entry
        if name not in self._public and name in self._private:
            message = f"`{name}` is private. From here, write its full path `{self._private[name].name}`."
            raise Refusal("unknown-event", message, reference.span)
        return self._public.get(name)


def _outwards(scope: Path) -> Iterator[Path]:
    return (scope[:length] for length in range(len(scope), -1, -1))
