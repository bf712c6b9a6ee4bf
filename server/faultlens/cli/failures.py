"""Turns what goes wrong in a subcommand into a message and an exit status."""

import os
import sys
from argparse import Namespace

from faultlens.cli import terminal, wildcards
from faultlens.cli.excerpts import as_json, excerpt
from faultlens.model.errors import CrossCheckError, FaultlensError, ModelError

DONE, FAILED, BAD_CALL, PARTIAL = range(4)
_SHOWN_ERRORS = 20


def unwritable(error: OSError) -> int:
    terminal.complain(f"Cannot write the output: {error.strerror}.")
    return BAD_CALL


def reporting_failures(arguments: Namespace) -> int:
    details: dict[str, object] = {}
    try:
        wildcards.expand(arguments)
        status: int = arguments.run(arguments)
        return status
    except ModelError as error:
        for problem in error.diagnostics[:_SHOWN_ERRORS]:
            terminal.note(excerpt(error.model, problem, sys.stderr))
        if error.diagnostics[_SHOWN_ERRORS:]:
            terminal.note(f"… and {len(error.diagnostics) - _SHOWN_ERRORS:,} more; `faultlens check` lists them all.")
        message, status = str(error), FAILED
        details["diagnostics"] = [as_json(error.model, each) for each in error.diagnostics]
    except FaultlensError as error:
        message, status = str(error), FAILED if isinstance(error, CrossCheckError) else BAD_CALL
    except MemoryError:
        message, status = "There is not enough memory to go on.", PARTIAL
    except OSError:
        raise  # the output is broken, so no JSON can follow
    except Exception as error:
        if os.environ.get("FAULTLENS_DEBUG"):
            raise
        message = f"Internal error ({type(error).__name__}: {error}). Please report it, with the model."
        status = BAD_CALL
    if not details:
        terminal.complain(message)
    if getattr(arguments, "format", None) == "json":
        from faultlens.cli import json_output

        json_output.write({"error": message, "complete": False, **details})
    return status
