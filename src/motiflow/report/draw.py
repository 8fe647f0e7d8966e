"""One pattern as a file for a paper."""

import logging
import warnings
from pathlib import Path
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike, write_text
from motiflow.io.networks import as_network
from motiflow.io.patterns import parse_pattern, parse_text, pattern_file
from motiflow.report.drawing import pattern_svg
from motiflow.report.palette import Palette
from motiflow.settings import takes
from motiflow.stored.export import check_output_path

logger = logging.getLogger(__name__)

_PRINT_DPI = 600
_MOST_VERTICES = 100


@takes()
def draw(pattern: Pattern | str, out: PathLike, *, network: Any = None, **reading: Any) -> None:
    """Draw one pattern to a file, for a paper or a talk.

    Parameters
    ----------
    pattern : Pattern or str
        A pattern, a motif id or a common name.
    out : path
        The file to write: SVG, PDF or PNG, by its ending.
    network
        Labels then have the colours that they have in its report, so that drawings match each
        other. A marked loop is drawn as a loop, and two sides as two rows. Without a network, the
        pattern's own labels take the colours alphabetically.

    Examples
    --------
    >>> import motiflow
    >>> motiflow.draw("sensory,inter,motor:ffl", "loop.svg", network=motiflow.datasets.celegans())
    """
    check_output_path(out, (".svg", ".pdf", ".png"))
    if network is not None or reading:
        network = as_network(network, reading, draw)
    pattern = _without_network(pattern) if network is None else parse_pattern(pattern, network)
    if pattern.size > _MOST_VERTICES:
        raise MotiflowError(
            f"The pattern has {pattern.size} vertices. Draw one of at most {_MOST_VERTICES}."
        )
    palette = None if network is None else Palette.of_network(network)
    if Path(out).suffix.lower() == ".svg":
        write_text(out, pattern_svg(pattern, palette) + "\n")
    else:
        _draw_with_matplotlib(pattern, palette, out)


def _without_network(pattern: Pattern | str) -> Pattern:
    """A name that fits both kinds of network, such as "cycle-5", is taken as undirected."""
    if isinstance(pattern, Pattern):
        return pattern
    if not isinstance(pattern, str):
        raise MotiflowError(f"Cannot draw a {type(pattern).__name__}. Give a Pattern or its id.")
    if pattern_file(pattern):
        raise MotiflowError(
            f"{pattern} does not say whether its edges have a direction. Give the network that it "
            "is for (--results, or `network` in Python)."
        )
    return parse_text(pattern, directed=None)


def _draw_with_matplotlib(pattern: Pattern, palette: Palette | None, out: PathLike) -> None:
    from motiflow.report.plot import pattern_figure, save_figure

    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        save_figure(pattern_figure(pattern, palette), out, _PRINT_DPI)
    if any(str(warning.message).startswith("Glyph") for warning in caught):
        logger.warning("The font lacks some characters of the labels. An SVG file shows them all.")
