"""Builds the C kernel with the package, for every system at once, so that one wheel serves them all."""

import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

KERNEL = runpy.run_path("server/faultlens/engines/kernel/targets.py")
FLAGS = ["-O2", "-s", "-shared", "-fPIC", "-ffreestanding", "-nostdlib", "-fno-stack-protector", "-Wall", "-Werror"]
# Without fused operations, every processor gives the digits that Python does.
FLAGS.append("-ffp-contract=off")


class WithKernel(build_py):
    def run(self) -> None:
        super().run()
        folder = Path(KERNEL["FOLDER"] if self.editable_mode else f"{self.build_lib}/faultlens/engines/kernel")
        for earlier in folder.glob("kernel-*"):
            earlier.unlink()
        for processor, system in KERNEL["TARGETS"]:
            name = KERNEL["file_name"](processor, system)
            # The compiler leaves other files beside the library.
            with tempfile.TemporaryDirectory() as scratch:
                target = ["-target", f"{processor}-{system}-{'gnu' if system == 'windows' else 'none'}"]
                command = [sys.executable, "-m", "ziglang", "cc", *target, *FLAGS, *KERNEL["SOURCES"], "-o", name]
                subprocess.run(command, cwd=scratch, check=True)
                (folder / name).write_bytes(Path(scratch, name).read_bytes())


setup(cmdclass={"build_py": WithKernel})
