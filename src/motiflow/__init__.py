"""Labelled network motifs. The names listed here are the whole public interface."""

from importlib import import_module
from typing import Any

from motiflow.version import __version__

# Loaded on first use: a replicate job or a query must not pay for libraries that it never calls.
_MODULE_OF = {
    "MotiflowError": "errors",
    "Network": "graph.network",
    "Pattern": "report.drawing",  # where it learns to draw itself
    "read_network": "io.read",
    "find_motifs": "api.motifs",
    "MotifResult": "api.motifs",
    "census": "api.census",
    "role_counts": "api.roles",
    "search": "api.search",
    "search_significance": "api.search",
    "randomize": "api.randomize",
    "replicate_counts": "api.topoindex",
    "compare_samples": "api.samples",
    "StudyResult": "api.samples",
    "TopoIndex": "api.topoindex",
    "pack": "api.pack",
    "overlap_distribution": "api.pack",
    "find_trees": "api.trees",
    "common_trees": "api.trees",
    "ColourfulTree": "api.trees",
    "draw": "report.draw",
}

__all__ = ["__version__", "datasets"]
__all__ += list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name == "datasets":
        return import_module("motiflow.datasets")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'motiflow' has no attribute {name!r}")
    return getattr(import_module(f"motiflow.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
