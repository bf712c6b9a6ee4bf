"""Reads a model and all that it imports as they were at a git revision. The working tree is not touched."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from faultlens.formats.files import MOST_BYTES, STANDARD_INPUT, File, decode
from faultlens.formats.project import Project
from faultlens.model.errors import FileError, UsageError
from faultlens.model.graph import Model

_SECONDS = 60


def model_at(path: str, revision: str, mission: float | None = None) -> Model:
    if path == STANDARD_INPUT:
        raise UsageError("Standard input has no earlier revision. Name the file.")
    read = _Revision(path, revision).read
    return Project(read).read([read(path)], mission)


class _Revision:
    def __init__(self, path: str, name: str) -> None:
        self.name, self.root = name, os.path.dirname(os.path.abspath(path))
        self.git = _git()
        found = self._run("rev-parse", "--show-toplevel")
        if found.returncode:
            said = found.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise UsageError(
                f"The model is in no git repository that can be read, so {path} has no revisions. Git says: {said}"
            )
        self.root = os.path.realpath(os.fsdecode(found.stdout).rstrip("\r\n"))
        # It goes to git as data on standard input, where nothing is an option. A line break would start a request.
        answer = b"" if re.search(r"[\0\r\n]", name) or not name.strip() else self._ask("--batch-check", name)
        if answer.split()[1:2] in ([b"commit"], [b"tag"]):
            answer = self._ask("--batch-check", f"{answer.split()[0].decode()}^{{commit}}")
        if not re.fullmatch(rb"[0-9a-f]{40,} commit \d+\s*", answer):
            raise UsageError(f"The repository has no commit `{name}`. Name a branch, a tag or a commit, such as HEAD.")
        self.commit = answer.split()[0].decode()

    def _run(self, *words: str, given: bytes = b"") -> "subprocess.CompletedProcess[bytes]":
        quiet = os.environ | {"GIT_TERMINAL_PROMPT": "0", "GIT_OPTIONAL_LOCKS": "0"}
        if getattr(sys, "frozen", False):
            # git must load the system's libraries, and not those of the bundle.
            quiet["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")
        try:
            command = [self.git, "-C", self.root, *words]
            return subprocess.run(command, input=given, capture_output=True, env=quiet, timeout=_SECONDS, check=False)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise UsageError(f"Cannot run git: {error}") from None

    def _ask(self, mode: str, wanted: str) -> bytes:
        """The output of `git cat-file`, which runs no filter, and so no program that the repository names."""
        return self._run("cat-file", mode, "--follow-symlinks", given=os.fsencode(f"{wanted}\n")).stdout

    def read(self, path: str) -> File:
        def refusal(why: str) -> FileError:
            return FileError(f"Cannot read {path} at {self.name}: {why}")

        inside = _inside(self.root, path)
        if inside is None or re.search(r"[\r\n]", inside):
            raise refusal("it lies outside the repository, so its earlier text is not known.")
        wanted = f"{self.commit}:{inside}"
        found = re.fullmatch(rb"[0-9a-f]{40,} blob (\d+)\s*", self._ask("--batch-check", wanted))
        if found is None:
            raise refusal("that revision has no such file. It may be new, ignored or in a submodule.")
        if int(found[1]) > MOST_BYTES:
            raise refusal(f"it is larger than the limit of {MOST_BYTES // 10**6} MB.")
        data = self._ask("--batch", wanted).partition(b"\n")[2][: int(found[1])]
        if len(data) < int(found[1]):
            raise refusal("git did not give all of it.")
        if data.startswith(b"version https://git-lfs"):
            raise refusal("it is kept in Git LFS, which is not read. Check out that revision, and give both files.")
        return decode(path, data)


def _inside(root: str, path: str) -> str | None:
    """A path relative to the repository's root, or None if it lies outside.

    Links that lead into the repository are followed here. Git follows those inside it, as they were at the revision.
    """
    whole = Path(os.path.abspath(path))
    for folder in reversed(whole.parents):
        if (real := Path(os.path.realpath(folder))).is_relative_to(root):
            return (real.relative_to(root) / whole.relative_to(folder)).as_posix()
    return None


def _git() -> str:
    """Finds git on the PATH. Windows would also search the current folder, which may be the project under review."""
    for folder in filter(os.path.isabs, os.get_exec_path()):
        if found := shutil.which(os.path.join(folder, "git.exe" if os.name == "nt" else "git")):
            return found
    raise UsageError("A revision is read with `git`, which is not on the PATH. Install it, or give two files.")
