"""Which points are neighbours: within a radius, among the nearest, or by Delaunay triangulation.

Every function returns pairs of row numbers, as an array of two columns.
"""

import itertools

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree, QhullError

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.errors import MotiflowError
from motiflow.io.options import ReadOptions, option
from motiflow.memory import available_bytes
from motiflow.wording import roughly

_BYTES_PER_EDGE = 150  # at the peak of reading
_PROBED_POINTS = 1000
_ROUNDING = 1e-14  # spreadsheets and R write 15 digits
_FLAT = 1e-10  # an axis is no axis if the points spread this much less along it than along another


def neighbours(positions: Floats, options: ReadOptions) -> Int64s:
    """Link the points as `options` say. Ties are broken by position, never by the order of rows."""
    order = np.lexsort(positions.T)
    positions = positions[order]
    if options.delaunay:
        pairs = _triangulated(positions)
    elif options.nearest is not None:
        pairs = _nearest(positions, options.nearest)
    else:
        assert options.radius is not None
        return order[_all_within(positions, _reach(options.radius, positions))]
    return order[pairs[within(options.radius, pairs, positions)]]


def within(radius: float | None, pairs: Int64s, positions: Floats) -> Bools:
    """Which pairs are no farther apart than `radius`, if there is one."""
    if radius is None:
        return np.ones(len(pairs), bool)
    steps = positions[pairs[:, 0]] - positions[pairs[:, 1]]
    return np.square(steps).sum(axis=1) <= _reach(radius, positions) ** 2


def _reach(radius: float, positions: Floats) -> float:
    """The radius and what rounding may add, so that 0.4 is within 0.1 of 0.3."""
    return radius + _ROUNDING * max(radius, np.abs(positions).max())


def usual_spacing(positions: Floats) -> float:
    """The median distance from a point to the nearest other one."""
    return float(np.median(KDTree(positions).query(_probes(positions), [2])[0]))


def _probes(positions: Floats) -> Floats:
    return positions[:: len(positions) // _PROBED_POINTS + 1]


def _all_within(positions: Floats, radius: float) -> Int64s:
    tree = KDTree(positions)
    degree = tree.query_ball_point(_probes(positions), radius, return_length=True).mean() - 1
    _refuse_too_many(len(positions) * degree / 2, f"Lower {option('radius')}.")
    return tree.query_pairs(radius, output_type="ndarray")


def _nearest(positions: Floats, count: int) -> Int64s:
    count = min(count, len(positions) - 1)
    _refuse_too_many(len(positions) * count, f"Lower {option('nearest')}.")
    # The tree cannot part points that coincide. Where there are enough of them to be each other's
    # nearest, each takes the next ones, in a ring, and the tree gets only the first few.
    rows = np.arange(len(positions))
    starts = np.flatnonzero(np.diff(positions, axis=0, prepend=np.inf).any(axis=1))
    sizes = np.diff(starts, append=len(rows))
    start, size = np.repeat(starts, sizes), np.repeat(sizes, sizes)
    found = start[:, None] + ((rows - start)[:, None] + np.arange(1, count + 1)) % size[:, None]
    held, asking = rows[rows - start <= count], rows[size <= count]
    nearest = held[KDTree(positions[held]).query(positions[asking], list(range(1, count + 2)))[1]]
    is_self = nearest == asking[:, None]
    is_self[~is_self.any(axis=1), -1] = True  # among points too close to tell apart
    found[asking] = nearest[~is_self].reshape(-1, count)
    return np.column_stack([np.repeat(rows, count), found.ravel()])


def _triangulated(positions: Floats) -> Int64s:
    """Points that coincide are one site: they are linked, and share the site's neighbours."""
    sites, site_of = np.unique(positions, axis=0, return_inverse=True)
    sides, stands_for = _sides(_in_own_span(sites))
    rows, site_of = np.arange(len(positions)), stands_for[site_of.ravel()]
    sizes = np.bincount(site_of, minlength=len(sites))
    _refuse_too_many(float(sizes @ sizes) / 2, "Many points coincide: check the coordinates.")
    members = sparse.csr_array((np.ones(len(rows), bool), (rows, site_of)), (len(rows), len(sites)))
    adjacent = sparse.csr_array((np.ones(len(sides), bool), tuple(sides.T)), (len(sites),) * 2)
    near = adjacent + adjacent.T + sparse.eye_array(len(sites), dtype=bool)
    return np.column_stack(sparse.triu(members @ near @ members.T, 1).nonzero()).astype(np.int64)


def _in_own_span(sites: Floats) -> Floats:
    """Points on a line get one coordinate and those on a plane two, since Qhull needs a volume."""
    centred = sites - sites.mean(axis=0)
    _, spreads, axes = np.linalg.svd(centred, full_matrices=False)
    rank = max(1, np.count_nonzero(spreads > _FLAT * spreads[0]))
    return centred if rank == sites.shape[1] else centred @ axes[:rank].T


def _sides(sites: Floats) -> tuple[Int64s, Int64s]:
    """The sides of the simplices, and for each site the one that stands for it in them."""
    stands_for = np.arange(len(sites))
    if sites.shape[1] == 1:
        line = np.argsort(sites[:, 0])
        return np.column_stack([line[:-1], line[1:]]), stands_for
    try:
        mesh = Delaunay(sites)
    except QhullError:
        raise MotiflowError(
            "The points lie too nearly on a line or a plane to be triangulated. "
            f"Link them with {option('radius')} or {option('nearest')} alone."
        ) from None
    stands_for[mesh.coplanar[:, 0]] = mesh.coplanar[:, 2]  # too close to tell apart
    corners = list(itertools.combinations(range(sites.shape[1] + 1), 2))
    return mesh.simplices[:, corners].reshape(-1, 2).astype(np.int64), stands_for


def _refuse_too_many(edges: float, remedy: str) -> None:
    if edges > 10**6 and edges * _BYTES_PER_EDGE > available_bytes():
        raise MotiflowError(
            f"The points would have about {roughly(edges)} edges, too many for memory. {remedy}"
        )
