"""No row of an edge list is lost in silence."""

import random

from motiflow import MotiflowError
from reading import read, rows_text

IDS = [
    *(f"{stem}{{}}" for stem in ("gene", "Gene", "node", "protein_", "v", "cell", "id", "CDK", "")),
    "G{:03}",
]
WORDS = ["pre", "from", "name", "id", "type", "total", "NA", "nodeA", "nodeB", "nodeC", "#x", "a"]
EXTRAS = [
    lambda rng: [],
    lambda rng: [str(rng.randint(1, 9))],
    lambda rng: [rng.choice(["up", "down"])],
    lambda rng: [f"{rng.random():.2f}", rng.choice("+-")],
]
STEPS = ("loops_dropped", "repeats_merged", "listed_both_ways", "repeated_headers")


def edge_list(rng):
    """Few ids, so that rows such as `gene1,gene2` are common."""
    form, extra = rng.choice(IDS), rng.choice(EXTRAS)
    ids = [form.format(number) for number in (1, 2, *rng.sample(range(3, 25), rng.randint(1, 12)))]
    ids += rng.sample(WORDS, rng.choice([0, 0, 0, 1, 4]))
    rows = [[*rng.choices(ids, k=2), *extra(rng)] for _ in range(rng.randint(2, 25))]
    rows[0][rng.randrange(2)] = rng.choice(ids[:3])  # words alone may well be a header
    if rng.random() < 0.5:
        rows.insert(rng.randrange(3), [*rng.sample(ids[:2], 2), *extra(rng)])
    header = [["source", "target", "kind", "sign"][: len(rows[0])]] if rng.random() < 0.2 else []
    return rows, rows_text(header + rows, rng.choice("\t,; "))


def test_each_row_is_an_edge_a_counted_step_a_warning_or_a_refusal(tmp_path):
    rng, quiet = random.Random(1), 0
    for _ in range(600):
        rows, text = edge_list(rng)
        try:
            network = read(tmp_path, text, directed=False)
        except MotiflowError:
            continue
        # Doubts of other things must not excuse a lost row.
        if not any("kipped" in each or "start with #" in each for each in network.warnings):
            cleaned = sum(network.reading["cleaning"].get(step, 0) for step in STEPS)
            assert network.edge_count + cleaned == len(rows), text
            quiet += 1
    assert quiet > 400
