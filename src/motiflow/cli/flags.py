"""Flags, made from the declarations of settings, and the arguments that name a network."""

import argparse
from typing import TYPE_CHECKING, Any

from motiflow.io.options import NetworkFiles, ReadOptions
from motiflow.settings import REQUIRED, Cap, Column, Setting, Settings, declared

if TYPE_CHECKING:
    from motiflow.graph.network import Network

_METAVARS = {int: "N", float: "X", str: "TEXT", Column: "COL", Cap: "N|all"}
_ABOUT_TOPICS = {
    "network": "COL is a column's name, its number (from 1; -1 is the last), or an attribute.",
    "points": "For a table of cells, or an h5ad file.",
    "file layout": "Detected unless given.",
}


def add_flags(
    group: "argparse._ActionsContainer", settings: type[Settings], *names: str, **changes: Any
) -> None:
    """Add the flags of these settings, or of all. One that is not given leaves None."""
    for name in names or declared(settings):
        each = declared(settings)[name]
        if flags := flags_of(each):
            add = _add_switch if each.kind is bool else _add_value
            add(group, each, flags, changes)


def flags_of(each: Setting) -> tuple[str, ...]:
    """For a switch: the flag that turns it on, and the one that turns it off. Either may be ""."""
    if each.flags is not None:
        return each.flags
    flag = f"--{each.name.replace('_', '-')}"
    if each.kind is not bool or each.default is False:
        return (flag,)
    return ("" if each.default else flag, f"--no-{flag[2:]}")


def flag_of(key: str, *classes: type[Settings]) -> str:
    """How a command spells a key of the config, or "" if it has no flag."""
    found = (declared(settings)[key] for settings in classes if key in declared(settings))
    return next((flag for each in found for flag in flags_of(each) if flag), "")


class _Switch(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        value, earlier = flag == self.const, getattr(namespace, self.dest)
        # Of --x and --no-x the last wins, but two different words are more likely a slip.
        are_words = len(self.option_strings) > 1 and not self.option_strings[1].startswith("--no-")
        if are_words and earlier is (not value):
            parser.error(f"give only one of {' and '.join(self.option_strings)}")
        setattr(namespace, self.dest, value)


def _add_switch(group: Any, each: Setting, flags: tuple[str, ...], changes: dict[str, Any]) -> None:
    text = each.help if flags[0] else f"Turn this off: {each.help}"
    options = {"action": _Switch, "nargs": 0, "const": flags[0], "help": text.replace("%", "%%")}
    group.add_argument(*filter(None, flags), dest=each.name, **options | changes)


def _add_value(group: Any, each: Setting, flags: tuple[str, ...], changes: dict[str, Any]) -> None:
    text = each.help
    if not all(choice in text for choice in each.choices):
        text += f" One of {', '.join(each.choices)}."
    if each.default not in (None, REQUIRED) and each.collection is None and each.kind != Cap:
        text += f" Default: {each.default}."
    options = {
        "type": _cap if each.kind == Cap else str if each.kind == Column else each.kind,
        "choices": list(each.choices) or None,
        "metavar": each.metavar or ("WORD" if each.choices else _METAVARS[each.kind]),
        "required": each.default is REQUIRED,
        "help": text.replace("%", "%%"),
    }
    if each.collection:
        options |= {"nargs": "+", "action": "extend"}
    group.add_argument(*flags, dest=each.name, **options | changes)


def _cap(text: str) -> int | str:
    if text != "all" and not (text.isdecimal() and 0 < int(text) < 2**63):
        raise argparse.ArgumentTypeError(f"give a whole number from 1, or all, not {text!r}")
    return text if text == "all" else int(text)


def add_network_arguments(
    parser: argparse.ArgumentParser, required: bool = True, several: bool = False
) -> None:
    """With `several`, `edges` and `nodes` are lists of files, which are all read alike."""
    topics = dict.fromkeys(each.topic for each in declared(ReadOptions).values())
    groups = {each: parser.add_argument_group(each, _ABOUT_TOPICS.get(each)) for each in topics}
    edges, nodes = declared(NetworkFiles).values()
    nargs = "+" if several else None if required else "?"
    groups["network"].add_argument("edges", nargs=nargs, metavar="EDGES", help=edges.help)
    for_each = {"nargs": "+", "help": f"{nodes.help} Give one, or one for each network."}
    add_flags(groups["network"], NetworkFiles, "nodes", **(for_each if several else {}))
    for name, each in declared(ReadOptions).items():
        add_flags(groups[each.topic], ReadOptions, name)


def network_options_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The network's config keys, for the arguments that were given."""
    return NetworkFiles.given_in(vars(arguments)) | ReadOptions.given_in(vars(arguments))


def network_from(arguments: argparse.Namespace) -> "Network":
    from motiflow.io.read import read_network

    return read_network(**network_options_from(arguments))
