"""Infer tree motifs (Algorithm 5): try all of the start size, and grow those kept leaf by leaf."""

import logging
import os
from collections.abc import Iterable, Iterator

import numpy as np

from motiflow.arrays import Int32s
from motiflow.errors import MotiflowError, thread_count
from motiflow.graph.network import Network
from motiflow.threads import in_order, with_bar
from motiflow.trees.colour_graph import (
    ColourGraph,
    check_network,
    codes_of_labels,
    colour_graph,
    most_frequent_labels,
)
from motiflow.trees.extend import Counted, extend, single_edges, task_batches
from motiflow.trees.random_model import check_blocks, moments, tail_bounds
from motiflow.trees.settings import TreeSettings
from motiflow.trees.tables import Inference, Level, Scored, trees_that_fit

logger = logging.getLogger(__name__)


def infer(network: Network, settings: TreeSettings, threads: int) -> Inference:
    threads = thread_count(threads)
    check_network(network, settings.ignore_direction)
    labels = settings.labels or most_frequent_labels(network, settings.top_labels)
    if len(labels) < settings.size:
        raise MotiflowError(
            f"A colourful tree of size {settings.size} needs {settings.size} different labels, and "
            f"the network has {len(labels)}. Choose a smaller size, or `census` for motifs that "
            "repeat a label."
        )
    graph = colour_graph(network, codes_of_labels(network, labels))
    check_blocks(network, graph)
    levels: list[Level] = []
    sizes = []
    for level in _grow(graph, settings, threads):
        levels = [level, *levels] if settings.all_sizes else [level]
        kept = len(level.kept.trees)
        sizes.append(
            {"size": level.size, "found": level.found, "kept": kept, "capped": kept < level.found}
        )
    if empty := [row["size"] for row in sizes if not row["found"]]:
        logger.warning(
            "No tree of size %d passes. Lower min_count or min_score, or change the sizes.",
            empty[0],
        )
    return Inference(network, graph, settings, levels, sizes)


def _grow(graph: ColourGraph, settings: TreeSettings, threads: int) -> Iterator[Level]:
    """Yield a level for each size from the start to the goal."""
    level, capped = None, False
    for size in range(settings.first_size, settings.size + 1):
        parts = _candidates(graph, size, level, settings, threads)
        progress = with_bar(parts, f"trees of size {size}")
        kept, found = _collect(progress, size, settings.max_trees)
        logger.info("Size %d: %d trees found, %d kept.", size, found, len(kept.trees))
        capped = capped or len(kept.trees) < found
        level = Level(size, kept, found, capped)
        yield level


def _candidates(
    graph: ColourGraph, size: int, previous: Level | None, settings: TreeSettings, threads: int
) -> Iterator[Scored]:
    """The trees of `size` that pass both thresholds, in parts."""
    if size == 2:
        yield _passing(graph, single_edges(graph), settings)
        return
    if previous is None:
        kept, batches = None, _occurring(graph, size - 1)
    else:
        kept = previous.kept.trees[np.lexsort(previous.kept.trees.T[::-1])]
        batches = task_batches(graph, kept)

    def task(parents: Int32s) -> Scored:
        return _passing(graph, extend(graph, parents, kept, settings.min_count), settings)

    yield from in_order(task, batches, min(threads, os.cpu_count() or 1))


def _occurring(graph: ColourGraph, size: int) -> Iterator[Int32s]:
    """Every tree that occurs, depth first. A rare tree can grow into a frequent one."""
    if size == 2:
        yield from task_batches(graph, single_edges(graph).trees)
        return
    for parents in _occurring(graph, size - 1):
        yield from task_batches(graph, extend(graph, parents, None, 1).trees)


def _passing(graph: ColourGraph, counted: Counted, settings: TreeSettings) -> Scored:
    means, variances = moments(graph, counted.trees)
    bounds = tail_bounds(counted.counts, means, variances)
    passes = (counted.counts >= settings.min_count) & (1 - bounds >= settings.min_score)
    return Scored(*counted, means, variances, bounds).take(passes)


def _collect(parts: Iterable[Scored], size: int, max_trees: int | None) -> tuple[Scored, int]:
    """Join and count the parts, cutting to the cap on the way so that memory follows the cap."""
    room = trees_that_fit(size)
    held = [Scored(np.empty((0, size - 1), np.int32), *np.empty((4, 0)))]
    found = held_count = 0
    for part in parts:
        held.append(part)
        found += len(part.trees)
        held_count += len(part.trees)
        if max_trees and held_count > 2 * max_trees:
            held, held_count = [_best(held, max_trees)], max_trees
        if min(found, max_trees or found) > room:
            raise MotiflowError(
                f"More than {room:,} trees of size {size} pass, which is more than memory holds. "
                "Set a lower max_trees (--max-trees), or raise min_count or min_score."
            )
    return _best(held, max_trees), found


def _best(parts: list[Scored], most: int | None) -> Scored:
    """By score, count and then pairs: a total order, so the division of work cannot show."""
    joined = Scored(*map(np.concatenate, zip(*parts, strict=True)))
    if most and most < len(joined.trees):
        joined = joined.take(joined.bounds <= np.partition(joined.bounds, most - 1)[most - 1])
    return joined.take(np.lexsort((*joined.trees.T[::-1], -joined.counts, joined.bounds))[:most])
