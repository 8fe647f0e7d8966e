"""A setting is declared once. Its flag, its config key and its keyword must all agree with that."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from jsonschema import Draft202012Validator

import motiflow
from docs.tools.reference import public_objects
from motiflow.cli.flags import add_flags
from motiflow.cli.main import _Parser
from motiflow.io.options import ReadOptions
from motiflow.nulls.settings import DEFAULT_MODEL, NullModel
from motiflow.packing.settings import PackSettings
from motiflow.pipeline.config.schema import section
from motiflow.samples.settings import SheetSettings, StudySettings
from motiflow.settings import REQUIRED, Cap, Column, Settings, declared, setting
from motiflow.trees.settings import CommonTreeSettings, TreeSettings

TAKERS = {name: each for name, each in public_objects().items() if hasattr(each, "_settings")}
EDGES = pd.DataFrame({"source": list("aabc"), "target": list("bccd")})
NODES = pd.DataFrame({"id": list("abcd"), "label": list("ABCA")})


@dataclass(frozen=True)
class Example(Settings):
    rounds: int = setting(3, "Rounds.", least=1, most=9)
    share: float | None = setting(None, "Share.", above=0, most=1)
    colour: str = setting("red", "Colour.", choices=("red", "blue"))
    column: Column | None = setting(None, "Column.")
    names: Sequence[str] | None = setting(None, "Names.", filled=True)
    listed: Cap = setting(0, "Listed.")
    careful: bool = setting(True, "Careful.")
    wide: bool | None = setting(None, "Wide.")


def test_one_declaration_gives_the_flag_the_key_and_the_check():
    parser = _Parser()
    add_flags(parser, Example)
    flags = "--rounds 9 --share 1 --colour blue --column x --names a b --listed all --no-careful"
    given = Example.given_in(vars(parser.parse_args([*flags.split(), "--no-wide"])))
    assert Example(**given) == Example(9, 1.0, "blue", "x", ["a", "b"], "all", False, False)
    assert Draft202012Validator(section("", Example)).is_valid(given)
    assert Example.of(vars(parser.parse_args([]))) == Example()
    assert type(Example(rounds=np.int8(2)).rounds) is int


@pytest.mark.parametrize(
    "bad",
    [
        *({"rounds": value} for value in (0, 10, 1.5, True, "3", None)),
        *({"share": value} for value in (0, 1.1, "half")),
        {"colour": "green"},
        {"column": 1.5},
        {"names": []},
        {"listed": "some"},
        {"careful": "no"},
    ],
    ids=str,
)
def test_python_and_the_config_refuse_the_same_values(bad):
    assert not Draft202012Validator(section("", Example)).is_valid(bad)
    with pytest.raises(motiflow.MotiflowError, match=next(iter(bad))):
        Example(**bad)


@pytest.mark.parametrize("name", TAKERS)
def test_a_signature_has_the_types_and_defaults_of_the_declarations(name):
    function = TAKERS[name]
    for keyword, parameter in inspect.signature(function).parameters.items():
        each = function._settings.get(keyword)
        if each is None or each.collection or keyword == "samples":  # these also take other forms
            continue
        default = parameter.empty if each.default is REQUIRED else each.default
        assert parameter.default == default or parameter.default is DEFAULT_MODEL, keyword
        assert parameter.annotation in (each.kind, each.kind | None), keyword


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("read_network", ReadOptions),
        ("find_motifs", NullModel),
        ("compare_samples", SheetSettings),
        ("compare_samples", StudySettings),
        ("pack", PackSettings),
        ("find_trees", TreeSettings),
        ("common_trees", CommonTreeSettings),
    ],
)
def test_python_takes_every_setting(name, settings):
    code = getattr(motiflow, name).__code__
    keywords = {key.removesuffix("s") if key == "sizes" else key for key in declared(settings)}
    assert keywords <= set(code.co_varnames[: code.co_argcount + code.co_kwonlyargcount])


CALLS = {
    "census": lambda f, network, **k: f(network, 3, **k),
    "search": lambda f, network, **k: f(network, "triangle", **k),
    "search_significance": lambda f, network, **k: f(network, "triangle", replicates=3, **k),
    "randomize": lambda f, network, **k: f(network, **k).edges(),
    "pack": lambda f, network, **k: f(network, "triangle", **k).embeddings,
    "overlap_distribution": lambda f, network, **k: f(network, "triangle", list("abc"), **k),
    "find_trees": lambda f, network, **k: f(network, 3, min_count=1, min_score=0, **k),
    "common_trees": lambda f, network, **k: f([network, network], 3, **k),
    "ColourfulTree": lambda f, network, **k: f(network, "A,B:0-1", **k).count,
    "find_motifs": lambda f, network, **k: f(network, 3, replicates=3, **k).motifs,
}


@pytest.mark.parametrize("name", CALLS)
def test_every_function_takes_a_network_and_its_reading_keywords_alike(name):
    def call(network, **keywords):
        return CALLS[name](getattr(motiflow, name), network, **keywords)

    ready = motiflow.read_network(EDGES, NODES, directed=False)
    assert str(call(EDGES, nodes=NODES, directed=False)) == str(call(ready))
    with pytest.raises(motiflow.MotiflowError, match=r"already read\. Give `blocks`"):
        call(ready, blocks="nonsense")
    with pytest.raises(motiflow.MotiflowError, match="Did you mean 'directed'"):
        call(EDGES, direted=False)


def test_a_study_of_ready_networks_refuses_reading_keywords():
    ready = dict.fromkeys("wxyz", motiflow.read_network(EDGES, NODES, directed=False))
    sheet = pd.DataFrame({"sample": list("wxyz"), "arm": list("aabb")})
    with pytest.raises(motiflow.MotiflowError, match=r"already read\. Give `blocks`"):
        motiflow.compare_samples(ready, samples=sheet, group="arm", blocks="nonsense")
