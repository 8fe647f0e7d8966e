"""The workflow's first stage: from the user's files to a stored network."""

from collections.abc import Mapping
from typing import Any

from motiflow.io.atomic import PathLike
from motiflow.io.read import read_network
from motiflow.stored.network import save_network_and_reading


def prepare_network(options: Mapping[str, Any], folder: PathLike) -> None:
    """Read the network that `options` (the reading keys of its config) describe into `folder`."""
    save_network_and_reading(read_network(**options), folder)
