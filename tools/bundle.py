"""Bundles the installed Faultlens with this Python, as a folder that needs nothing else, and as an archive of that.

`make bundle` runs it in a new environment that holds only Faultlens, its dependencies and PyInstaller.
"""

import argparse
import ast
import os
import platform
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

import faultlens
from faultlens.engines.kernel.loading import own_file
from tools.licences import licences

PACKAGE = Path(faultlens.__file__).parent
# These are imported by name, or their files are read by path, so PyInstaller cannot see that they are needed.
_WHOLE = ("font_source_sans_pro", "noto_cjk_sans_otc", "oxidd", "clingo", "graphlay")
_WITH_DATA = ("lark", "odfdo")
# Nothing uses these, though some library names them. GNU readline would put the bundle under the GPL.
_LEFT_OUT = ("readline", "tkinter", "curses", "sqlite3", "setuptools", "pkg_resources", "pytest", "pygments", "PIL")
# Faultlens opens no connection, so it need not carry OpenSSL and follow its updates.
_OF_OPENSSL = ("ssl", "_ssl", "_hashlib")


def target() -> str:
    """This system, as VS Code names it."""
    processor = "arm64" if platform.machine().lower() in ("arm64", "aarch64") else "x64"
    return f"{sys.platform}-{processor}"


def _own_data() -> Iterator[Path]:
    """The package's files that are no modules, with only this system's kernel. The checks are found by their files."""
    yield Path(own_file())
    yield from PACKAGE.glob("checks/rules/*.py")
    files = (path for path in PACKAGE.rglob("*") if path.is_file() and not path.name.startswith("kernel-"))
    yield from (path for path in files if path.suffix not in (".py", ".pyc"))


def _freeze(work: Path) -> Path:
    words = [
        *("--name", "faultlens", "--noconfirm", "--noupx", "--log-level", "WARN"),
        *("--distpath", str(work), "--workpath", str(work / "scratch"), "--specpath", str(work / "scratch")),
        *("--collect-submodules", "faultlens", "--collect-binaries", "z3", "--hidden-import", "_cffi_backend"),
        *("--copy-metadata", "odfdo"),
        *(f"--collect-all={name}" for name in _WHOLE),
        *(f"--collect-data={name}" for name in _WITH_DATA),
        *(f"--exclude-module={name}" for name in (*_LEFT_OUT, *_OF_OPENSSL)),
        *(f"--add-data={path}{os.pathsep}{path.parent.relative_to(PACKAGE.parent)}" for path in _own_data()),
    ]
    # From the work folder, so that nothing is taken from the checkout.
    entry = Path(__file__).with_name("entry.py")
    subprocess.run([sys.executable, "-m", "PyInstaller", *words, str(entry)], cwd=work, check=True)
    return work / "faultlens"


def _origins(work: Path) -> set[Path]:
    """The file from which each module, library and datum was taken, by PyInstaller's own lists."""
    lists = (work / "scratch/faultlens" / name for name in ("PYZ-00.toc", "COLLECT-00.toc"))
    entries = (entry for path in lists for entry in ast.literal_eval(path.read_text(encoding="utf-8"))[-1])
    origins = (Path(origin) for _, origin, kind in entries if kind != "SYMLINK" and origin not in (None, "-"))
    return {path for path in origins if not path.is_relative_to(work / "scratch")}


def _without_links(folder: Path) -> None:
    """Replaces symbolic links, which a `.vsix` cannot hold, by copies. On Linux the libraries need no copies."""
    for link in [path for path in folder.rglob("*") if path.is_symlink()]:
        original = link.resolve()
        link.unlink()
        if sys.platform != "linux":
            (shutil.copytree if original.is_dir() else shutil.copy2)(original, link)


def _add_manual(folder: Path) -> None:
    """Puts the manual beside the program, where its commands work as they are printed."""
    checkout = Path(__file__).parent.parent
    shutil.copy(checkout / "README.md", folder)
    for name in ("docs", "examples"):
        shutil.copytree(checkout / name, folder / name)


def _archived(folder: Path, stem: Path) -> str:
    if sys.platform == "win32":
        return shutil.make_archive(str(stem), "zip", folder.parent, folder.name)
    with tarfile.open(f"{stem}.tar.gz", "w:gz", compresslevel=3) as archive:
        archive.add(folder, folder.name)
    return f"{stem}.tar.gz"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="gets the folder `faultlens`")
    parser.add_argument("archives", type=Path, help="gets the archive")
    arguments = parser.parse_args()
    work = arguments.work.resolve()
    for place in (work, arguments.archives):
        place.mkdir(parents=True, exist_ok=True)
    folder = _freeze(work)
    _without_links(folder)
    (folder / "LICENCES.txt").write_text(licences(_origins(work)), encoding="utf-8")
    _add_manual(folder)
    print(f"Wrote {_archived(folder, arguments.archives / f'faultlens-{target()}')}")


if __name__ == "__main__":
    main()
