"""Lists the licences of all that a bundle carries. A file whose owner is not known stops the build."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Collection, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|^ofl", re.IGNORECASE)
_RULE = "=" * 100
# What a package's own statement of its licence leaves out.
_REMARKS = {
    "python-sat": (
        ". Its library also holds other authors' SAT solvers, whose licences it does not carry. One of them is "
        "Lingeling, which Faultlens never runs, and whose licence restricts commercial use"
    )
}


class Owner(NamedTuple):
    name: str
    licence: str
    texts: tuple[str, ...]


def licences(origins: Collection[Path]) -> str:
    """The licence file of a bundle made from the files `origins`: a summary, and then each licence's text."""
    owners = sorted(set(_owners(origins)), key=lambda owner: owner.name.lower())
    summary = "\n".join(f"{owner.name}: {owner.licence}" for owner in owners)
    texts = (f"{_RULE}\n{owner.name}\n{_RULE}\n\n{text.strip()}" for owner in owners for text in owner.texts)
    return "\n\n".join([f"This copy of Faultlens carries the following software.\n\n{summary}", *texts]) + "\n"


def _owners(origins: Collection[Path]) -> Iterator[Owner]:
    left = {path.resolve() for path in origins}
    for package in metadata.distributions():
        files = {Path(str(file.locate())).resolve() for file in package.files or ()}
        # The program that starts the bundle is PyInstaller's.
        if files & left or package.name.lower() == "pyinstaller":
            yield _of_package(package, files)
        left -= files
    yield _of_python()
    home, packages = Path(sys.base_prefix).resolve(), Path(sysconfig.get_path("purelib")).resolve()
    for path in sorted(left):
        is_pythons = path.is_relative_to(home) and not path.is_relative_to(packages)
        # A system's own Python lives among the system's libraries, so the system is asked first about those.
        owner = _of_debian(path) if path.suffix != ".py" else None
        if owner:
            yield owner
        elif not is_pythons:
            sys.exit(f"The bundle would carry {path}, whose licence is not known.")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _of_package(package: metadata.Distribution, files: Collection[Path]) -> Owner:
    notices = sorted(path for path in files if _NOTICE.search(path.name) and path.suffix not in (".py", ".pyc"))
    facts = package.metadata
    classes = [line.split(" :: ")[-1] for line in facts.get_all("Classifier") or () if line.startswith("License")]
    stated = [*(facts.get_all("License-Expression") or ()), *(facts.get_all("License") or ()), *classes]
    short = next((each for each in stated if "\n" not in each and each != "UNKNOWN"), None)
    if not short and not notices:
        sys.exit(f"The package {package.name} states no licence.")
    texts = tuple(dict.fromkeys(map(_read, notices)))
    licence = (short or "see its text below") + _REMARKS.get(package.name, "")
    return Owner(f"{package.name} {package.version}", licence + " (the package has no text of it)" * (not texts), texts)


def _of_python() -> Owner:
    folders = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    text = next((path for folder in folders if (path := folder / "LICENSE.txt").is_file()), None)
    if text is None:
        sys.exit(f"This Python has no LICENSE.txt in {folders[0]}.")
    return Owner(f"Python {platform.python_version()}", "PSF-2.0", (_read(text),))


def _of_debian(path: Path) -> Owner | None:
    if not shutil.which("dpkg-query"):
        return None
    # The list of packages may have `/lib` where the file is in `/usr/lib`.
    command = ["dpkg-query", "--search", str(path), str(path).removeprefix("/usr")]
    name = subprocess.run(command, capture_output=True, text=True, check=False).stdout.partition(":")[0]
    notice = Path("/usr/share/doc", name, "copyright")
    if not name or not notice.is_file():
        return None
    text = _read(notice)
    cited = (Path(each) for each in sorted(set(re.findall(r"/usr/share/common-licenses/[-\w.]*\w", text))))
    return Owner(
        f"{name} (system library)", "see its text below", (text, *(_read(each) for each in cited if each.is_file()))
    )
