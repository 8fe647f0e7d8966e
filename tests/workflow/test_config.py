import json
import re
import tomllib

import pytest
import yaml

from motiflow.errors import MotiflowError
from motiflow.pipeline.config.keys import config_schema
from motiflow.pipeline.config.load import load_config
from support import ROOT

NETWORK = "networks:\n  net:\n    edges: edges.tsv\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.tsv").write_text("a\tb\n")

    def load(text, overrides=None, example=None):
        (tmp_path / "mine.yaml").write_text(text)
        return load_config(
            [(tmp_path / "mine.yaml").relative_to(tmp_path)], overrides, example=example
        )

    return load


def leaves(schema, keys=()):
    """(keys, schema, whether it is required) of every setting."""
    for key, child in schema.get("properties", {}).items():
        yield (*keys, key), child, key in schema.get("required", ())
        yield from leaves(child, (*keys, key))
    if isinstance(schema.get("additionalProperties"), dict):
        yield from leaves(schema["additionalProperties"], (*keys, "NAME"))


def test_labels_and_names_keep_their_text(load):
    labels = "[1, 01, no, 1.50, null, 0x1F, 1:30, 2020-01-01]"
    config = load(f"{NETWORK}    queries:\n      007: {{size: 8, labels: {labels}}}\n")
    found = config["networks"]["net"]["queries"]["007"]["labels"]
    assert list(map(str, found)) == labels[1:-1].split(", ")


def test_numbers_are_read_as_people_mean_them(load):
    query = "    queries: {q: {size: 3, max_p: 1e-3, occurrences: all}}\n"
    columns = '    source: 2\n    target: "1"\n    directed: no\n'
    config = load(f"null_model: {{replicates: 1e3, seed: 010}}\n{NETWORK}{query}{columns}")
    network = config["networks"]["net"]
    assert (network["null_model"]["replicates"], network["null_model"]["seed"]) == (1000, 10)
    assert isinstance(network["null_model"]["replicates"], int)
    assert (network["source"], network["target"], network["directed"]) == (2, "1", False)
    assert network["queries"]["q"]["max_p"] == 0.001


def test_a_network_inherits_what_it_does_not_set(load):
    own = "    null_model: {seed: 5}\n    sample: null\n"
    own += "  other: {edges: edges.tsv, sizes: [5, 3, 5]}\n"
    config = load(f"sample: 0.5\nnull_model: {{replicates: 7, seed: 2}}\n{NETWORK}{own}")
    found = [
        (net["sizes"], net["sample"], net["null_model"]["replicates"], net["null_model"]["seed"])
        for net in config["networks"].values()
    ]
    assert found == [([3, 4], None, 7, 5), ([3, 5], 0.5, 7, 2)]


def test_the_example_is_the_base_only_of_a_config_without_networks(load, tmp_path):
    example = tmp_path / "example.yaml"
    example.write_text("sizes: [5]\nnetworks: {worm: {edges: edges.tsv}}\n")
    mine = load(NETWORK, example=example)
    assert (list(mine["networks"]), mine["sizes"]) == (["net"], [3, 4])
    tweaked = load("sizes: [2]", {"null_model": {"replicates": "12"}}, example)["networks"]
    assert (tweaked["worm"]["sizes"], tweaked["worm"]["null_model"]["replicates"]) == ([2], 12)


def test_anchors_and_json_are_understood(load):
    merged = load("networks:\n  a: &a {edges: edges.tsv, sizes: [3]}\n  b: {<<: *a, sizes: [4]}\n")
    networks = {name: {"edges": "edges.tsv", "sizes": [k]} for name, k in (("a", 3), ("b", 4))}
    assert load(json.dumps({"networks": networks}, indent="\t")) == merged


def test_a_completed_config_is_a_valid_one(load):
    config = load(NETWORK + "    queries: {q: {size: 3}}\n    trees: {t: {size: 4}}\n")
    assert load_config([], config) == config


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("network: {}", "line 1: network: Unknown key 'network'. Did you mean 'networks'?"),
        (NETWORK + "    direted: true", "line 4: networks.net.direted: .* mean 'directed'"),
        (NETWORK + "    queries: {q: {size: 3, maxp: 1}}", "Did you mean 'max_p'"),
        (NETWORK + "null_model: {model: degre}", "null_model.model: .* mean 'degree'"),
        (NETWORK + "null_model: {replicate: 5}", "Did you mean 'replicates'"),
        (NETWORK + "null_model: {replicates: 0}", "at least 1, not 0"),
        (NETWORK + "null_model: {replicates: 2.5}", "a whole number"),
        (NETWORK + "sample: .nan", "Give a number or null"),
        (NETWORK + "sizes: 3", "Give a list"),
        (NETWORK + "sizes: []", "nothing to do"),
        (NETWORK + "    directed: maybe", "true or false"),
        (NETWORK + "    queries: {q: {size: 3, occurrences: some}}", "from 0 or 'all'"),
        (NETWORK + "    queries: {q: {size: 5}}", "queries.q: Size 5 is not counted"),
        (NETWORK + "    queries: {q: {}}", "Add the key 'size'"),
        (NETWORK + "    trees: {t: {size: 3, start_size: 4}}", "trees.t: "),
        (NETWORK + "    common_trees: {t: {size: 3}}", "common_trees.t: .*a second network"),
        (NETWORK + "    common_trees: {t: {size: 3, networks: [ne]}}", "Unknown network 'ne'"),
        (NETWORK + "    packs: {p: {pattern: triangle, draws: 1}}", "packs.p: .*standard error"),
        (NETWORK + "    nodes: lost.tsv", "line 4: networks.net.nodes: lost.tsv does not exist"),
        (NETWORK + "    nodes: .", "not a readable file"),
        (NETWORK + "    edges: edges.tsv", "line 4: the key 'edges' is given twice"),
        (NETWORK + "results_dir: edges.tsv/results", "edges.tsv is not a folder"),
        (NETWORK + "sample: 0.1\ncensus_parts: 2", "sampled census is not split"),
        (NETWORK.replace("net:", "../net:"), "cannot name a folder"),
        ("networks: {}", "nothing to do. Add `networks` or `studies`"),
        ("networks: [", "mine.yaml, line 1"),
        ("networks: &a {b: *a}", "holds itself"),
        ("", "holds no settings"),
    ],
)
def test_a_fault_gets_one_line_that_says_where_it_is(load, text, message):
    with pytest.raises(MotiflowError, match=message) as caught:
        load(text)
    assert str(caught.value).startswith("mine.yaml")
    assert "\n" not in str(caught.value)


def test_a_fault_on_the_command_line_is_not_blamed_on_the_file(load):
    with pytest.raises(MotiflowError, match=r"^--config: sizes"):
        load(NETWORK + "sizes: [3]", {"sizes": ["1"]})


def test_every_key_is_described_and_has_a_default():
    for keys, schema, required in leaves(config_schema()):
        assert schema.get("description"), keys
        assert required or "default" in schema, keys


def test_the_readme_of_the_config_lists_every_key():
    listed = set(re.findall(r"^\| `(\w+)` \|", (ROOT / "config/README.md").read_text(), re.M))
    assert listed == {keys[-1] for keys, _, _ in leaves(config_schema())}


def test_the_conda_environment_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    environment = yaml.safe_load((ROOT / "envs/motiflow.yaml").read_text())
    python, *conda, pip = environment["dependencies"]
    conda = [name for name in conda if name not in ("c-compiler", "make", "pip")]
    listed = [name.replace("matplotlib-base", "matplotlib") for name in conda + pip["pip"]]
    assert sorted(listed) == sorted(project["dependencies"])
    oldest = (ROOT / ".python-version").read_text().strip()
    assert (python, project["requires-python"]) == (f"python={oldest}", f">={oldest}")
    assert environment["channels"] == ["conda-forge"]
    floor = re.search(r">=([0-9.]+)", pip["pip"][-1])[1]
    assert f'min_version("{floor}")' in (ROOT / "workflow/Snakefile").read_text()
