"""Example networks that come with every install."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from motiflow.errors import whole_number
from motiflow.graph.network import Network
from motiflow.io.read import read_network

if TYPE_CHECKING:
    import pandas

__all__ = ["celegans", "simulated_tissues"]


def celegans(*, blocks: str | None = None) -> Network:
    """The connectome of the adult *C. elegans* hermaphrodite.

    It has 299 neurons, labelled `sensory`, `inter`, `motor` or `polymodal`, and 3,139 directed
    connections. The connections are those of White et al. (1986) and the cell types those of Cook
    et al. (2019), as distributed in OpenWorm's Connectome Toolbox under the MIT licence. The
    grouping of the cell types into four is model-labelled.

    Parameters
    ----------
    blocks
        With "organ", random networks keep the 20 neurons of the pharynx apart from the others.

    Examples
    --------
    >>> import motiflow
    >>> motiflow.datasets.celegans()
    <Network: directed, 299 vertices, 3,139 edges>
    """
    folder = _folder("celegans")
    return read_network(folder / "edges.tsv", folder / "nodes.tsv", directed=True, blocks=blocks)


def simulated_tissues(patients: int = 20, seed: int = 1) -> "pandas.DataFrame":
    """A simulated study of tumours, with a difference that pairs of cells cannot show.

    Every other patient responded to a treatment. In responders, CD4 T, CD8 T and dendritic cells
    meet in threes. In the others they meet two at a time, and just as often. The numbers of cells
    vary between patients, but not between the groups.

    Parameters
    ----------
    patients
        How many patients. Each has two images, 400 micrometres wide.
    seed
        The same seed gives the same cells.

    Returns
    -------
    pandas.DataFrame
        A row for each cell: `image`, `patient`, `response`, `x`, `y` and `cell_type`.

    Examples
    --------
    >>> import motiflow
    >>> motiflow.datasets.simulated_tissues()["image"].nunique()
    40
    """
    import pandas

    random = np.random.default_rng(whole_number("seed", seed, 0))
    images = []
    for number in range(1, whole_number("patients", patients, 1) + 1):
        responds, meetings = number % 2 == 1, int(random.integers(15, 30))
        for letter in "ab":
            positions, types = _simulated_image(random, meetings, in_threes=responds)
            columns = {
                "image": f"P{number:02}{letter}",
                "patient": f"P{number:02}",
                "response": "responder" if responds else "non-responder",
            }
            x, y = positions.round(2).T
            images.append(pandas.DataFrame(columns | {"x": x, "y": y, "cell_type": types}))
    return pandas.concat(images, ignore_index=True)


def _simulated_image(
    random: np.random.Generator, meetings: int, in_threes: bool
) -> tuple[np.ndarray, list[str]]:
    """A nest of tumour cells in stroma, and immune cells that are scattered over both."""
    width, immune = 400, ("CD4T", "CD8T", "Dendritic")
    stroma = random.uniform(0, width, (random.integers(450, 650), 2))
    from_nest = np.linalg.norm(stroma - random.uniform(0.3, 0.7, 2) * width, axis=1)
    in_nest = from_nest < random.normal(random.uniform(100, 160), 15, len(stroma))
    others = random.choice(["Fibroblast", "Macrophage"], len(stroma), p=[0.7, 0.3])
    positions, types = [stroma], np.where(in_nest, "Tumour", others).tolist()
    # Either way there are two cells of each type, and one contact between any two types.
    parties = [(0, 1, 2), (0,), (1,), (2,)] if in_threes else [(0, 1), (0, 2), (1, 2)]
    for party in parties * meetings:
        angles = random.uniform(0, 2 * np.pi) + np.array(party) * 2 * np.pi / 3
        circle = 5 * np.column_stack([np.cos(angles), np.sin(angles)])
        positions.append(random.uniform(5, width - 5, 2) + circle)
        types += [immune[member] for member in party]
    return np.concatenate(positions), types


def _folder(name: str) -> Path:
    """In the copy of resources/ that a wheel carries, or else in the checkout's own."""
    package = Path(__file__).resolve().parent
    bundled = package / "_bundled" / "resources"
    return (bundled if bundled.is_dir() else package.parents[1] / "resources") / name
