"""Open-PSA's names: public and private, and the notes by which a written file keeps what the format cannot."""

from collections.abc import Callable

from faultlens.formats.openpsa.document import Element, Refusal
from faultlens.tuples import NamedTuple

# Entries under `<attributes>`. Other tools ignore them.
ORIGINAL_NAME = "faultlens-name"
TOP_EVENT = "faultlens-top"
ROLE = "faultlens-role"
MEASURE = "faultlens-measure"
OWN_PREFIX = "faultlens-"
# A member of a common-cause group cannot have attributes, so the group keeps them, as `faultlens-of-MEMBER-KEY`.
OF_MEMBER = "faultlens-of-"
INITIATOR = "faultlens-initiator"
END_STATE = "faultlens-end-state"

Path = tuple[str, ...]


class Entry(NamedTuple):
    element: Element
    # The fault tree and the components around it.
    scope: Path
    # Its name in the model: the full path where it is private.
    name: str


def role_of(element: Element) -> str:
    """The role with which Faultlens's writer marked an element, such as `wrapper`. Empty if it has none."""
    return (element.annotation(ROLE) or "").strip()


class Scope(NamedTuple):
    path: Path = ()
    private: bool = False

    def inside(self, element: Element) -> "Scope":
        role = element.attributes.get("role", "private" if self.private else "public")
        if role not in ("private", "public"):
            raise element.invalid(f"has the role `{role}`, but a role is public or private")
        return Scope((*self.path, element.required("name")), role == "private")

    def entry(self, element: Element) -> Entry:
        return self.inside(element).own_entry(element)

    def own_entry(self, element: Element) -> Entry:
        """The entry of the element whose inside this scope is."""
        name = element.annotation(ORIGINAL_NAME) or (".".join(self.path) if self.private else self.path[-1])
        return Entry(element, self.path[:-1], name)


class Table:
    """One name space. Events share one, and parameters have another."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        # Each later definition of a name or of a path, with the first.
        self.repeats: list[tuple[Entry, Entry]] = []
        self._by_path: dict[str, Entry] = {}
        self._public: dict[str, Entry] = {}
        self._private: dict[str, Entry] = {}

    def add(self, scope: Scope, element: Element, original_name: str | None = None) -> Entry:
        inside = scope.inside(element)
        entry, (path, private) = inside.own_entry(element), inside
        entry = entry._replace(name=original_name) if original_name else entry
        same_name = self.entries.setdefault(entry.name, entry)
        same_path = self._by_path.setdefault(".".join(path), entry)
        if same_name is not entry or same_path is not entry:
            self.repeats.append((entry, same_path if same_name is entry else same_name))
        (self._private if private and scope.path else self._public).setdefault(path[-1], entry)
        return entry

    def plainly(self, name: str, scope: Path) -> Entry | None:
        """A fast `find` for the usual case in which only one entry can be meant. None leaves it to `find`."""
        public = self._public.get(name)
        if name in self._private:
            return None if public or name in self._by_path else self._by_path.get(".".join((*scope, name)))
        return None if "." in name else public

    def find(self, reference: Element, scope: Path, suits: Callable[[Entry], bool] | None = None) -> Entry | None:
        """Looks up a reference: as a path from the innermost container, a public name or a full path, in that order.

        The containers further out are not searched. Of several entries, one that `suits` is preferred.
        """
        name = reference.required("name")
        public = self._public.get(name)
        if not self._private and "." not in name:
            return public
        inner, whole = self._by_path.get(".".join((*scope, name))), self._by_path.get(name)
        if whole is None and (inner is None) != (public is None):
            return inner or public
        found = [each for each in (inner, public, whole) if each]
        for other in found:
            if public and other.element.required("name") != name:
                message = f"`{name}` is both a name and the path of `{other.name}`. Rename one of them."
                raise Refusal("duplicate-definition", message, reference.span)
        if not found and name in self._private:
            hidden = ".".join((*self._private[name].scope, name))
            message = f"`{name}` is private to its container. From here, write a full path, such as `{hidden}`."
            raise Refusal("unknown-event", message, reference.span)
        return next(filter(suits, found), found[0]) if found else None
