"""The public surface, as lines. Run this file to add today's to the record."""

import argparse
import inspect
from pathlib import Path

import motiflow
from motiflow.cli.main import COMMANDS, build_parser
from motiflow.pipeline.config.keys import config_schema

RECORD = Path(__file__).with_name("surface.txt")
FOR_KERNELS = {
    f"Network.{name}"
    for name in [
        *("links", "alphabet", "probabilities", "blocks", "positions", "label_sets"),
        *("from_points", "given_edges", "samples", "weights"),
    ]
}


def arguments_of(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "" if parameter.kind >= parameter.KEYWORD_ONLY else f"{place}: "
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({position}{parameter.name}{default})"


def members_of(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("motiflow")]
    return {member for base in ours for member in vars(base)}


def python_names():
    yield from (f"datasets.{name}" for name in motiflow.datasets.__all__)
    for name in motiflow.__all__:
        yield name
        value = getattr(motiflow, name)
        if inspect.isfunction(value) or name in ("Pattern", "ColourfulTree"):
            yield from arguments_of(name, value)
        for member in members_of(value) if inspect.isclass(value) else ():
            if not member.startswith("_") and f"{name}.{member}" not in FOR_KERNELS:
                yield f"{name}.{member}"
                if callable(getattr(value, member)):
                    yield from arguments_of(f"{name}.{member}", getattr(value, member))


def flags():
    for command in COMMANDS:
        actions = build_parser(command)._actions
        (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
        for action in commands.choices[command]._actions:
            yield from (f"motiflow {command} {flag}" for flag in action.option_strings)


def config_keys(schema, path="config"):
    children = dict(schema.get("properties", {}))
    if isinstance(schema.get("additionalProperties"), dict):
        children["NAME"] = schema["additionalProperties"]
    for key, child in children.items():
        yield f"{path}.{key}"
        yield from config_keys(child, f"{path}.{key}")


def surface():
    return {*python_names(), *flags(), *config_keys(config_schema())}


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), "utf-8")
