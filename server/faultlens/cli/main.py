"""The `faultlens` command: finds the subcommand, runs it, and turns whatever goes wrong into a message."""

import argparse
import gc
import os
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from faultlens.cli import streams
from faultlens.version import __version__

# Each is a module in `commands`, with `configure(parser)` and `run(arguments)`. Only the one named is loaded.
COMMANDS = {
    "check": "report mistakes and test the assertions",
    "cutsets": "count and rank the minimal cut sets or path sets",
    "mpmcs": "find the most probable minimal cut set",
    "probability": "compute the exact probability, or proven bounds",
    "importance": "rank the basic events by importance",
    "timeline": "compute the mean probability, the peak and the frequency over the mission",
    "uncertainty": "sample the uncertain data",
    "sequences": "compute the sequences and end states of the event trees",
    "effects": "list what each basic event can do to each top",
    "query": "answer the file's queries, or others",
    "explain": "show how a set of faults spreads",
    "sweep": "vary a parameter, and find where the requirements hold",
    "diff": "review a change: compare two models, or a model with a git revision",
    "convert": "convert between .ft and Open-PSA",
    "diagram": "draw the tree as SVG",
    "report": "write a report, as PDF or HTML",
    "fmt": "format .ft files",
    "server": "run the language server on standard input and output",
}
_SOLVING = {
    "check",
    "cutsets",
    "probability",
    "importance",
    "sequences",
    "effects",
    "query",
    "sweep",
    "diff",
    "diagram",
    "report",
}
_INTERRUPTED = 130


class _Formatter(argparse.HelpFormatter):
    """Finds the terminal's width without `shutil`, which loads three compression libraries."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, width=streams.columns() - 2)


def _parser(command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="faultlens",
        formatter_class=_Formatter,
        description="Checks and analyses fault trees in .ft, .bfl, .dft and Open-PSA .xml files.",
        epilog="Exit status: 0 done; 1 an error in the model or a failed assertion; 2 a bad call; 3 a partial answer.",
    )
    parser.add_argument("--version", action="version", version=f"faultlens {__version__}")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in [command] if command in COMMANDS else COMMANDS:
        summary = COMMANDS[name]
        own = choices.add_parser(
            name, formatter_class=_Formatter, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        if name == command:
            module = import_module(f"faultlens.cli.commands.{name}")
            module.configure(own)
            own.set_defaults(run=module.run)
    return parser


def main(words: Sequence[str]) -> int:
    command, started = words[0] if words else None, time.monotonic()
    if command in ("timeline", "uncertainty"):
        from faultlens.solving.pool import POOL

        POOL.warm("faultlens.engines.bdd.engine faultlens.analysis.curves.jobs faultlens.analysis.curves.arrays.roots")
    if command in _SOLVING or command == "mpmcs":
        from faultlens.solving.pool import POOL

        # The worker starts on the other core while this one reads the model.
        engine = "sat.maxsat" if command == "mpmcs" else "bdd.engine"
        POOL.warm(f"faultlens.engines.{engine} faultlens.analysis.sets.progress")
    from faultlens.cli.failures import reporting_failures

    try:
        arguments = _parser(command).parse_args(words, argparse.Namespace(started=started))
    except SystemExit as stop:
        return int(stop.code or 0)
    return reporting_failures(arguments)


def run() -> NoReturn:
    sys.set_int_max_str_digits(0)
    # Models are large and have no cycles, so searching them for garbage only costs a short run time.
    gc.disable()
    streams.prepare()
    try:
        status = main(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except OSError as error:
        from faultlens.cli.failures import unwritable

        status = unwritable(error)
    if pool := sys.modules.get("faultlens.solving.pool"):
        pool.POOL.close()
    # All is written and the workers are gone. Freeing a large model piece by piece would only delay the exit.
    os._exit(status)
