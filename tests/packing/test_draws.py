"""The expected size of the best packing, against every possible network."""

import copy
import itertools
import json
import math

import numpy as np
import pytest

from motiflow import MotiflowError, Pattern, pack
from motiflow.cli.main import main
from motiflow.packing import draws, methods
from motiflow.stored.export import write_edge_list
from packing.reference import PATH, TRIANGLE, Reference, uncertain_network
from support import make_network, random_network


def best_size(reference, kept):
    world = copy.copy(reference)
    world.chance = dict.fromkeys(kept, 1.0)
    world.embeddings = [each for each in reference.embeddings if each.edges <= kept]
    return world.optimum()


def mean_and_sd(reference):
    sizes, chances = [], []
    for world in itertools.product([False, True], repeat=len(reference.chance)):
        kept = set(itertools.compress(reference.chance, world))
        sizes.append(best_size(reference, kept))
        chances.append(math.prod(p if e in kept else 1 - p for e, p in reference.chance.items()))
    mean = np.dot(sizes, chances)
    return mean, math.sqrt(np.dot((sizes - mean) ** 2, chances))


def sizes_in_the_same_draws(reference, count):
    chances = np.array(list(reference.chance.values()))
    worlds = (np.random.default_rng([1, draw]).random(len(chances)) for draw in range(count))
    kept = (set(itertools.compress(reference.chance, world < chances)) for world in worlds)
    return [best_size(reference, edges) for edges in kept]


@pytest.mark.parametrize(
    ("pattern", "overlap", "options"),
    [
        (TRIANGLE, "edge", {"vertices": 5, "density": 1}),
        (PATH, "edge", {"vertices": 6, "density": 0.55}),
        (PATH, "vertex", {"vertices": 7, "density": 0.45}),
        ("L0,L1,*:0>1,1>2", "edge", {"vertices": 5, "density": 0.5, "directed": True, "labels": 2}),
    ],
)
def test_the_estimate_agrees_with_full_enumeration(pattern, overlap, options):
    network = uncertain_network(1, least=0.3, **options)
    mean, sd = mean_and_sd(Reference(network, Pattern.from_id(pattern), overlap))
    summary = pack(network, pattern, overlap=overlap, draws=1000).summary
    assert summary["expected_maximum_se"] == pytest.approx(sd / math.sqrt(1000), rel=0.15)
    assert abs(summary["expected_maximum"] - mean) < 3.5 * summary["expected_maximum_se"]
    assert summary["expected_count"] < mean < summary["expected_all"]
    assert summary["exact_draws"] == 1000
    assert summary["expected_maximum_upper"] == summary["expected_maximum"]


@pytest.mark.parametrize("is_solved", [True, False])
def test_the_bounds_hold_the_best_packings_of_the_draws(is_solved, monkeypatch):
    if not is_solved:
        monkeypatch.setattr(methods, "anneal", lambda sets, start, *_: start)
        monkeypatch.setattr(methods, "solve_small_components", lambda _, *found: found)
    network = uncertain_network(3, least=0.7, vertices=7, density=0.8)
    reference = Reference(network, Pattern.from_id(TRIANGLE), "edge")
    truth = np.mean(sizes_in_the_same_draws(reference, 40))
    summary = pack(network, TRIANGLE, method="binary", draws=40).summary
    assert summary["expected_maximum"] <= truth <= summary["expected_maximum_upper"]
    assert (summary["exact_draws"] == 40) == is_solved
    assert (summary["expected_maximum"] == summary["expected_maximum_upper"]) == is_solved


def test_threads_change_nothing_and_the_seed_does(monkeypatch):
    monkeypatch.setattr(draws, "_MOST_DRAWS_AT_ONCE", 7)
    network = uncertain_network(1, vertices=8, density=0.6)
    first, threaded, other = (
        pack(network, TRIANGLE, draws=30, **options).summary
        for options in ({}, {"threads": 2}, {"seed": 2})
    )
    assert first == threaded
    assert first["expected_maximum_se"] != other["expected_maximum_se"]


def test_certain_and_empty_cases_have_no_error():
    certain = pack(random_network(1, density=0.6), TRIANGLE, draws=5).summary
    assert certain["expected_maximum"] == certain["embeddings"] > 0
    unlikely = make_network([(1, 2), (2, 3)], probabilities=[1e-9, 1e-9])
    for summary in (pack(unlikely, pattern, draws=5).summary for pattern in (PATH, TRIANGLE)):
        assert (summary["expected_maximum"], summary["exact_draws"]) == (0, 5)
    assert certain["expected_maximum_se"] == 0


def test_one_draw_is_refused():
    with pytest.raises(MotiflowError, match="no standard error"):
        pack(random_network(1), TRIANGLE, draws=1)


def test_the_command_states_the_estimate(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network = uncertain_network(1, vertices=8, density=0.6)
    write_edge_list(network, "edges.tsv")
    flags = "--undirected --probability probability --pattern triangle --summary-out s.json"
    assert main(["pack", "edges.tsv", *flags.split(), "--draws", "20", "--threads", "2"]) == 0
    assert "(20 draws, all solved exactly)" in capsys.readouterr().err
    summary = json.loads((tmp_path / "s.json").read_text())
    assert summary == pytest.approx(pack(network, TRIANGLE, draws=20).summary)
