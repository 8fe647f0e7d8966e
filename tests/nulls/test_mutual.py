"""The models that let mutual pairs vary, against a list of every graph that they may draw."""

import itertools
from collections import Counter

import pytest
from scipy.stats import chisquare

import motiflow
from motiflow.graph.network import with_links
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import NullModel
from nulls.blocks import column, in_blocks
from support import arcs_by_id, make_network, random_network

CYCLE = make_network([(0, 1), (1, 2), (2, 0)], directed=True)
SQUARE = make_network([(0, 1), (1, 2), (2, 3), (3, 0)], directed=True)
SIGNED = make_network([(0, 1, "+"), (1, 0, "-"), (2, 3, "+"), (1, 2, "+")], directed=True)
CASES = {
    "cycle": (CYCLE, "degree"),
    "square": (SQUARE, "degree"),
    "signed": (SIGNED, "degree"),
    "square in blocks": (in_blocks(SQUARE, "xyxy"), "degree"),
    "scattered cycle": (CYCLE, "erdos_renyi"),
    "scattered in blocks": (in_blocks(SIGNED, "xxyy"), "erdos_renyi"),
}


def kept(arcs, block, model):
    edges = [(u, v, label) for (u, v), label in arcs.items()]
    counts = [Counter((block[u], block[v], label) for u, v, label in edges)]
    if model == "degree":
        counts += [Counter((edge[side], edge[2]) for edge in edges) for side in (0, 1)]
    return counts


def drawn_arcs(network, model, count):
    draws = Draws(network, NullModel(model, keep_mutual=False))
    for number in range(count):
        links, mixing = draws.draw("replicates", number)
        yield arcs_by_id(with_links(draws.network, links)), mixing


@pytest.mark.parametrize(("network", "model"), CASES.values(), ids=CASES)
def test_every_graph_is_equally_likely(network, model):
    own, block = arcs_by_id(network), column(network, "block")
    pairs = list(itertools.permutations(network.ids, 2))
    graphs = (
        dict(zip(p, own.values(), strict=True)) for p in itertools.permutations(pairs, len(own))
    )
    space = {
        frozenset(g.items()) for g in graphs if kept(g, block, model) == kept(own, block, model)
    }
    drawn = Counter(frozenset(g.items()) for g, _ in drawn_arcs(network, model, 25 * len(space)))
    assert len(space) > 1
    assert set(drawn) == space
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_rewiring_keeps_the_degrees_and_counts_the_edges_that_remain():
    network = in_blocks(random_network(1, 30, 0.2, True, labels=2, edge_labels=3), "xyz" * 10)
    own, block = arcs_by_id(network), column(network, "block")
    for arcs, mixing in drawn_arcs(network, "degree", 3):
        assert kept(arcs, block, "degree") == kept(own, block, "degree")
        assert mixing.remaining == pytest.approx(len(arcs.items() & own.items()) / len(own))
        assert mixing.remaining < 0.5


def test_the_reciprocity_of_the_worm_can_be_tested(caplog):
    worm, pair = motiflow.datasets.celegans(), "*,*:0>1,1>0"
    held = motiflow.search_significance(worm, pair, model="erdos_renyi", replicates=40)
    assert held["null_mean"][0] == held["count"][0]
    assert "says nothing" in caplog.text
    assert "--no-keep-mutual" in caplog.text
    caplog.clear()
    free = motiflow.search_significance(
        worm, pair, model="erdos_renyi", replicates=40, keep_mutual=False
    )
    places, edges = worm.vertex_count * (worm.vertex_count - 1), worm.edge_count
    assert free["null_mean"][0] == pytest.approx(edges * (edges - 1) / (places - 1) / 2, abs=4)
    assert free["finding"][0] == "motif"
    assert not caplog.text


def test_one_draw_is_an_ordinary_network():
    drawn = motiflow.randomize(SQUARE, model="erdos_renyi", keep_mutual=False, seed=3)
    again = motiflow.read_network(drawn.edges(), drawn.vertices()[["id"]], directed=True)
    assert type(drawn) is motiflow.Network
    assert drawn.checksum == again.checksum


def test_other_models_refuse_and_an_undirected_network_has_no_pairs_to_free():
    with pytest.raises(motiflow.MotiflowError, match="Only erdos_renyi and degree"):
        NullModel(keep_mutual=False)
    draws = Draws(random_network(1), NullModel("degree", keep_mutual=False))
    assert draws.null_model == NullModel("degree")
