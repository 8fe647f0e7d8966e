"""Optimal packings of small components, by HiGHS."""

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s, offsets_of
from motiflow.packing.bound import Bound, whole_if_certain
from motiflow.packing.sets import Sets, best_of_both
from motiflow.threads import with_bar

# Limits on work and not on time, so that every run gives the same answer.
_MOST_WORK = 1_000_000  # of all components, each counted as its sets squared and a start-up
_START_UP = 100
_MOST_NODES = 200
_HEAVIEST = 1e4  # HiGHS stops at an absolute gap of 1e-6, which this scale makes negligible


def solve_small_components(sets: Sets, start: Bools, bound: Bound) -> tuple[Bools, Bound]:
    """Improve the packing and the bound in the open components, smallest first."""
    useful = np.flatnonzero(bound.may_improve(sets, start))
    owners = bound.components.of_set[useful]
    sizes = np.bincount(owners, minlength=bound.components.total)
    small = np.flatnonzero(sizes)
    small = small[np.argsort(sizes[small], kind="stable")]
    small = small[np.cumsum(sizes[small] ** 2 + _START_UP) <= _MOST_WORK]
    by_component, offsets = useful[np.argsort(owners, kind="stable")], offsets_of(sizes)
    solved, limits = start.copy(), bound.limits.copy()
    for component in with_bar(small, "Exact solver"):
        rows = by_component[offsets[component] : offsets[component + 1]]
        solved[rows], limit = _solve(sets.elements[rows], sets.weights[rows])
        limits[component] = min(limits[component], limit)
    return best_of_both(sets, start, solved), bound._replace(limits=whole_if_certain(sets, limits))


def _solve(elements: Int32s, weights: Floats) -> tuple[Bools, float]:
    """The best packing that HiGHS finds, and its limit on any other."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    _, constraints = np.unique(elements.ravel(), return_inverse=True)
    variables = np.repeat(np.arange(len(weights)), elements.shape[1])
    uses = coo_array((np.ones(elements.size), (constraints, variables)))
    scale = _HEAVIEST / weights.max()
    result = milp(
        -scale * weights,
        integrality=np.ones(len(weights), int),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(uses, ub=1),
        options={"node_limit": _MOST_NODES, "mip_rel_gap": 0},
    )
    if result.x is None:
        return np.zeros(len(weights), bool), np.inf
    chosen = result.x > 0.5
    return chosen, weights[chosen].sum() if result.success else -result.mip_dual_bound / scale
