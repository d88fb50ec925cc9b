"""The `adaptlab` command. It imports the heavy libraries only once it knows what is wanted."""

import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from types import ModuleType

from adaptlab.base.errors import InputError
from adaptlab_app.cli.arguments import build_parser
from adaptlab_app.compiling.helper import helper_if_new

BAD_INPUT, INTERRUPTED = 2, 130
_SEARCHING_COMMANDS = ("open", "run", "reproduce", "adapt", "decode", "export", "check", "compile")


def main(words: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file or pipe gets UTF-8. On a terminal, a narrow code page must not hide a message.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    arguments = build_parser().parse_args(words)
    try:
        status = _execute_as_program(arguments) if words is None else _command(arguments).execute(arguments)
        sys.stdout.flush()
    except InputError as error:
        count = f"{len(error.faults)} faults:\n" if len(error.faults) > 1 else ""
        print(f"adaptlab: {count}{error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("adaptlab: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _command(arguments: Namespace) -> ModuleType:
    return import_module(f"adaptlab_app.cli.{arguments.command}")


def _execute_as_program(arguments: Namespace) -> int:
    """With the short cuts that only the owner of a whole process may take."""
    wants_help = arguments.command in _SEARCHING_COMMANDS and vars(arguments).get("jobs") != 1
    with helper_if_new() if wants_help else nullcontext():
        gc.disable()  # imports make a great many objects, and next to no garbage
        command = _command(arguments)
        gc.freeze()
        gc.enable()
        return command.execute(arguments)
