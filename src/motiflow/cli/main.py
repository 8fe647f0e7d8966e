"""Choose a command, run it, and turn bad input into one message."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from motiflow.cli.paths import check_paths
from motiflow.errors import MotiflowError
from motiflow.version import __version__

# Each is a module of this package, with `configure(parser)` and `run(arguments)`.
COMMANDS = {
    "run": "count, randomize, index and report: the whole workflow",
    "compare": "find the motifs that go with groups, an outcome or survival",
    "inspect": "show how a network file is understood",
    "census": "count every class of connected subgraphs of one size",
    "roles": "count how often each vertex or edge takes each role in small subgraphs",
    "randomize": "draw one network from a null model",
    "query": "find motifs in the results of a run",
    "search": "count or list the occurrences of given patterns",
    "draw": "draw a motif as SVG, PDF or PNG",
    "pack": "choose non-overlapping embeddings in a probabilistic network",
    "trees": "find large colourful tree motifs",
    "common-trees": "list the colourful trees that several networks share",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line, since the usage of a command would push the message out of sight."""
        self.exit(2, f"motiflow: error: {message}. See `{self.prog} --help`.\n")

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        sys.stdout.flush()  # as in `main`
        super().exit(status, message)


def build_parser(command: str | None) -> argparse.ArgumentParser:
    """A parser that knows the options of `command` alone, so that no other is imported."""
    # An abbreviation that works today would break when a later release adds a flag.
    parser = _Parser(
        prog="motiflow",
        description="Find labelled network motifs.",
        epilog="`motiflow COMMAND --help` lists the options of a command.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"motiflow {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == command:
            module = import_module(f"motiflow.cli.{name.replace('-', '_')}")
            module.configure(subparser)
            subparser.add_argument("--quiet", action="store_true", help="log warnings only")
            subparser.set_defaults(handler=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()  # here, where a closed pipe is still caught
    except BrokenPipeError:
        # The reader (`head`, say) has enough; keep Python's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (MotiflowError, OSError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("Out of memory. Ask for a smaller size or fewer rows, or use fewer threads.")
    except BaseException as error:
        if not _is_interrupt(error):
            raise
        print("motiflow: interrupted", file=sys.stderr)
        return 130
    return 0


def _run(argv: list[str]) -> None:
    _set_encoding()
    parser = build_parser(argv[0] if argv else None)
    if not argv:
        parser.exit(2, parser.format_help())
    arguments, unknown_words = parser.parse_known_args(argv)
    if unknown_words:
        parser.prog += f" {arguments.command}"
        parser.error(f"unrecognized arguments: {' '.join(unknown_words)}")
    check_paths(arguments)
    logger, handler = logging.getLogger("motiflow"), logging.StreamHandler()
    logger.addHandler(handler)
    logger.setLevel(logging.WARNING if arguments.quiet else logging.INFO)
    try:
        arguments.handler(arguments)
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)


def _set_encoding() -> None:
    """A pipe gets UTF-8, as a file does. A terminal gets escapes for what it cannot show."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def _fail(message: str) -> int:
    print(f"motiflow: error: {message}", file=sys.stderr)
    return 1


def _is_interrupt(error: BaseException | None) -> bool:
    """Compiled code passes Ctrl-C on as the cause of a SystemError or an ImportError."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
