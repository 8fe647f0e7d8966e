"""Renew the reference from the code: `python docs/tools/reference.py`.

Each page keeps its opening, which is written by hand, and all that follows `MARK` is replaced.
"""

import argparse
import html
import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml

import motiflow
from motiflow.cli.flags import add_network_arguments
from motiflow.cli.main import COMMANDS, build_parser
from motiflow.pipeline.config.keys import config_schema
from motiflow.pipeline.config.schema import Schema, choices

ROOT = Path(__file__).resolve().parents[2]
MARK = "<!-- The rest is made from the code by `python docs/tools/reference.py`. -->"

Blocks = Iterator[str]  # of Markdown, with a blank line between each two


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *([cell(text) for text in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def cell(text: str) -> str:
    """Plain text with `code` in it, on one line. Renderers disagree on a bar inside backticks."""
    parts = " ".join(text.split()).split("`")
    parts[::2] = [re.sub(r"[*|]", r"\\\g<0>", part).replace("<", "&lt;") for part in parts[::2]]
    parts[1::2] = [
        f"<code>{html.escape(part).replace('|', '&#124;')}</code>" if "|" in part else f"`{part}`"
        for part in parts[1::2]
    ]
    return "".join(parts)


def codes(names: Iterable[Any]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def link(text: str, heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


# Python


def public_objects() -> dict[str, Any]:
    """Each public function and class, the classes that they return, and their public members."""
    names = [name for name in motiflow.__all__ if name not in ("__version__", "datasets")]
    named = {name: getattr(motiflow, name) for name in names}
    for name in motiflow.datasets.__all__:
        named[f"datasets.{name}"] = getattr(motiflow.datasets, name)
    found = {}
    for name, value in named.items():
        found |= {name: value, **members(name, value)}
        if (result := returned_class(value)) and result.__name__ not in named:
            found |= {result.__name__: result, **members(result.__name__, result)}
    return found


def members(name: str, kind: Any) -> dict[str, Any]:
    """A property without a docstring serves the kernels, and is private."""
    bases = [base for base in getattr(kind, "__mro__", ()) if is_ours(base)]
    values = {key: getattr(kind, key, None) for base in bases for key in vars(base)}
    return {
        f"{name}.{key}": value
        for key, value in values.items()
        if not key.startswith("_")
        and (inspect.isroutine(value) if not is_property(value) else value.__doc__)
    }


def returned_class(function: Any) -> type | None:
    result = function.__annotations__.get("return") if inspect.isfunction(function) else None
    result = function.__globals__.get(result) if isinstance(result, str) else result
    return result if inspect.isclass(result) and is_ours(result) else None


def is_ours(kind: type) -> bool:
    return kind.__module__.startswith("motiflow.")


def is_property(value: Any) -> bool:
    return isinstance(value, property | cached_property)


def sections(value: Any) -> dict[str, str]:
    """The parts of a docstring in NumPy's style. The opening has the title ""."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(value) or "", flags=re.MULTILINE)
    return dict(zip(["", *parts[1::2]], map(str.strip, parts[::2]), strict=True))


def entries(section: str) -> list[tuple[list[str], str, str]]:
    """The names, the type and the description of each item."""
    items = re.findall(r"^(\S.*?)(?: : (.*))?$((?:\n .*)*)", section, re.MULTILINE)
    return [(names.split(", "), kind, " ".join(text.split())) for names, kind, text in items]


def parameters(value: Any) -> list[inspect.Parameter]:
    return [each for each in inspect.signature(value).parameters.values() if each.name != "self"]


def signature(name: str, value: Any) -> str:
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters(value)])
    lines = [name]
    for word in re.split(r"(?<=,)(?= )", str(bare)):
        if len(lines[-1] + word) > 88:
            lines.append("   ")
        lines[-1] += word
    return "\n".join(lines)


def python_page() -> Blocks:
    found = public_objects()
    outer = [name for name in found if name.partition(".")[0] not in found or "." not in name]
    yield "| name | what it is or does |\n| --- | --- |\n" + "\n".join(
        f"| {link(f'`{name}`', name)} | {sections(found[name])[''].splitlines()[0]} |"
        for name in outer
    )
    for name, value in found.items():
        if not is_property(value):
            yield f"{'##' if name in outer else '###'} `{name}`"
            yield from described(name, value)


def described(name: str, value: Any) -> Blocks:
    parts = sections(value)
    if "Parameters" in parts or not inspect.isclass(value):
        yield f"```text\n{signature(name, value)}\n```"
    yield parts.pop("")
    attributes = entries(parts.pop("Attributes", "")) + [
        ([member.rpartition(".")[2]], "", inspect.getdoc(each) or "")
        for member, each in members(name, value).items()
        if is_property(each)
    ]
    for title, items in (
        ("parameter", entries(parts.pop("Parameters", ""))),
        ("attribute", attributes),
    ):
        if items:
            rows = ([codes(names) + f" ({kind})" * bool(kind), text] for names, kind, text in items)
            yield table([title, "meaning"], rows)
    for title, text in parts.items():
        if title == "Examples":
            yield from (
                f"```pycon\n{p}\n```" if p.startswith(">>>") else p for p in paragraphs(text)
            )
        elif title in ("Returns", "Yields", "Raises"):
            for names, kind, meaning in entries(text):
                yield f"**{title}** `{kind or ', '.join(names)}`. {cell(meaning)}".strip()
        else:
            yield f"**{title}:** {text}"


def paragraphs(text: str) -> list[str]:
    return text.split("\n\n")


# Commands


def commands_page() -> Blocks:
    yield "| command | does |\n| --- | --- |\n" + "\n".join(
        f"| {link(f'`{name}`', f'motiflow {name}')} | {cell(text)} |"
        for name, text in COMMANDS.items()
    )
    reading = argparse.ArgumentParser(add_help=False)
    add_network_arguments(reading)
    shared = {option_row(reading, action) for action in reading._actions if action.option_strings}
    for name in COMMANDS:
        parser = build_parser(name)._actions[-1].choices[name]
        yield f"## `motiflow {name}`"
        yield f"```text\n{usage(parser)}\n```"
        yield f"{parser.description[0].upper()}{parser.description[1:].rstrip('.')}."
        if shared & {option_row(parser, action) for action in parser._actions}:
            yield f"It takes the {link('options for reading a network', 'Reading a network')}."
        yield from option_tables(parser, shared)
        yield from filter(None, [parser.epilog])
    yield "## Reading a network"
    yield from option_tables(reading, set())


def usage(parser: argparse.ArgumentParser) -> str:
    if parser.usage:
        return re.sub(r"\n {7}", "\n", parser.usage)
    needed = [
        spelling(each) for each in parser._actions if each.required or not each.option_strings
    ]
    return " ".join([parser.prog, *needed, "[options]"])


def option_tables(parser: argparse.ArgumentParser, shared: set[tuple[str, str]]) -> Blocks:
    """A table for each group. What is left of a group of reading options joins the first."""
    own, titled = [], []
    for group in parser._action_groups:
        every = [option_row(parser, each) for each in group._group_actions if is_listed(each)]
        rows = [row for row in every if row not in shared]
        if group in parser._action_groups[:2] or rows != every:
            own = rows + own if rows != every else own + rows
        elif rows:
            title = (
                f"**{group.title[0].upper()}{group.title[1:]}.** {cell(group.description or '')}"
            )
            titled += [title.strip(), table(["option", "meaning"], rows)]
    yield from [table(["option", "meaning"], own)] * bool(own) + titled


def is_listed(action: argparse.Action) -> bool:
    return action.dest not in ("help", "quiet") and action.help != argparse.SUPPRESS


def option_row(parser: argparse.ArgumentParser, action: argparse.Action) -> tuple[str, str]:
    text = (action.help or "") % {**vars(action), "prog": parser.prog}
    if action.choices and not action.metavar:
        text += f" One of {codes(action.choices)}."
    return f"`{spelling(action)}`", text


def spelling(action: argparse.Action) -> str:
    """Not argparse's own, which differs between versions of Python."""
    value = action.metavar or ("WORD" if action.choices else action.dest.upper())
    forms = {0: "", "?": f"[{value}]", "+": f"{value}...", "*": f"[{value}...]"}
    return f"{', '.join(action.option_strings)} {forms.get(action.nargs, value)}".strip()


# Config


def config_page() -> Blocks:
    yield from config_section("", config_schema(), [])


def config_section(path: str, schema: Schema, seen: list[tuple[str, Schema]]) -> Blocks:
    """A key that an earlier section describes in the same way is only named."""
    keys = {key: each for key, each in schema["properties"].items() if (key, each) not in seen}
    seen += keys.items()
    yield f"## `{path}`" if path else "## Top level"
    yield from filter(None, [schema.get("description")])
    required = schema.get("required", ())
    rows = (
        [f"`{key}`", "required" if key in required else default_of(each), meaning_of(each)]
        for key, each in keys.items()
    )
    yield table(["key", "default", "meaning"], rows)
    if repeated := [key for key in schema["properties"] if key not in keys]:
        yield f"It also takes {codes(repeated)}, as described above."
    # A study borrows the keys of a network, and so comes last.
    for key, child in sorted(keys.items(), key=lambda item: item[0] == "studies"):
        below = f"{path}.{key}".lstrip(".")
        if isinstance(item := child.get("additionalProperties"), dict):
            below, child = f"{below}.NAME", item
        if "properties" in child:
            yield from config_section(below, child, seen)


def default_of(schema: Schema) -> str:
    if schema.get("default") in (None, {}, []):
        return ""
    return f"`{yaml.safe_dump([schema['default']], default_flow_style=True).strip()[1:-1]}`"


def meaning_of(schema: Schema) -> str:
    words = [word for choice in choices(schema) for word in choice.get("enum", ()) if word]
    are_named = all(word in schema["description"] for word in words)
    return schema["description"] + ("" if are_named else f" One of {codes(words)}.")


# Columns


def column_tables() -> dict[str, Any]:
    return yaml.safe_load(files("motiflow.stored").joinpath("columns.yaml").read_text("utf-8"))


def columns_of(title: str) -> dict[str, str]:
    """The type of every column that a table can have."""
    described = column_tables()[title]
    types = {}
    for other, names in described.get("shares", {}).items():
        theirs = columns_of(other)
        types |= theirs if names == "all" else {name: theirs[name] for name in names}
    types |= {name: kind for name, (kind, _) in described.get("columns", {}).items()}
    return {name: kind for name, kind in types.items() if name not in described.get("lacks", ())}


def columns_page() -> Blocks:
    tables = column_tables()
    yield "\n".join(f"- {link(title, title)}" for title in tables)
    for title, described in tables.items():
        yield f"## {title}"
        yield described["about"]
        shared = [
            f"{'the columns' if names == 'all' else codes(names)} of {link(other, other)}"
            for other, names in described.get("shares", {}).items()
        ]
        if shared:
            lacks = f", except {codes(described['lacks'])}" if "lacks" in described else ""
            more = " It adds:" if "columns" in described else ""
            yield f"It has {' and '.join(shared)}{lacks}.{more}"
        if "columns" in described:
            rows = ([f"`{name}`", *rest] for name, rest in described["columns"].items())
            yield table(["name", "type", "meaning"], rows)
    yield "## ORCA's numbers"
    yield (
        "Without labels or directions, orbits 0, 1, ... of each class have these numbers in ORCA "
        "(Hočevar and Demšar 2014)."
    )
    lines = Path(__file__).with_name("orca.tsv").read_text(encoding="utf-8").splitlines()
    headings, *numbers = (line.split("\t") for line in lines)
    yield table(headings, ([f"`{motif}`", *rest] for motif, *rest in numbers))


PAGES = {
    "docs/python.md": python_page,
    "docs/commands.md": commands_page,
    "docs/columns.md": columns_page,
    "config/README.md": config_page,
}


def renewed(page: str) -> str:
    opening = (ROOT / page).read_text(encoding="utf-8").partition(MARK)[0].rstrip()
    return "\n\n".join([opening, MARK, *PAGES[page]()]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (ROOT / page).write_text(renewed(page), encoding="utf-8")
