"""The network that a public function was given: one that is read already, or anything readable."""

from collections.abc import Callable, Mapping
from typing import Any

from motiflow.errors import MotiflowError, unknown
from motiflow.graph.network import Network
from motiflow.io.options import ReadOptions
from motiflow.settings import declared, parameter_names


def as_network(given: Any, reading: Mapping[str, Any], caller: Callable[..., Any]) -> Network:
    """`reading` holds the keywords that `caller` does not take itself, and perhaps `nodes`."""
    check_keywords(reading, caller)
    if not isinstance(given, Network):
        from motiflow.io.read import read_network  # slow to import

        return read_network(given, **reading)
    if name := next((name for name, value in reading.items() if value is not None), None):
        raise MotiflowError(f"The network is already read. Give `{name}` to read_network.")
    return given


def check_keywords(reading: Mapping[str, Any], caller: Callable[..., Any]) -> None:
    known = ["nodes", *declared(ReadOptions)]
    for name in reading:
        if name not in known:
            own = [key for key in parameter_names(caller) if key not in (*known, "reading")]
            raise MotiflowError(unknown("keyword", name, own + known))
