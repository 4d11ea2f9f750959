"""Polygons: C = q ∫ (V/u) [Φ(y₂/σy) − Φ(y₁/σy)] dx, over what lies 1.01 m or more upwind.

AERMOD stops its own quadrature at 1 %. This one is carried much further. Φ is from `edges`.
"""

from collections.abc import Sequence

import numpy as np

from airshed.dispersion.model.aermod import edges
from airshed.dispersion.model.aermod.air import Air
from airshed.dispersion.model.aermod.plain.plumes import Heights, plumes
from airshed.dispersion.model.aermod.plain.spread import fall_off, lateral
from airshed.dispersion.model.aermod.stacks import Release
from airshed.dispersion.model.arrays import Array

NEAREST_M = 1.01
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_STEP_RATIO = 1.25  # the longest piece, as the ratio of its ends' distances
_NEAR_AXIS = np.geomspace(0.003, 1, 24)  # further cuts, as y/x along an edge
_NEAR_CUSP = 1 + np.r_[-(0.4 ** np.arange(2, 11)), 0, 0.4 ** np.arange(2, 6)]  # and as x/`_cusp_m`


def area_concentrations(
    air: Air, release: Release, rings: Sequence[Array], heights: Heights, decay_per_s: float
) -> Array:
    """s/m at each receptor in one hour. A ring is [receptor, vertex, upwind and across]."""
    starts = np.concatenate(rings, axis=1)
    ends = np.concatenate([np.roll(ring, -1, axis=1) for ring in rings], axis=1)
    cuts = _cusp_m(air, release) * _NEAR_CUSP
    nodes = [_quadrature(*sides, cuts) for sides in zip(starts, ends, strict=True)]
    owner = np.repeat(np.arange(len(nodes)), [len(x) for x, _ in nodes])
    if not len(owner):
        return np.zeros(len(nodes))
    x, weights = np.concatenate(nodes, axis=1)
    own = Heights(*(values[owner] for values in heights))
    (plume,) = plumes(air, release, x[None], own, edges.LAYER_PASSES)
    across = _share_across(starts[owner], ends[owner], x, plume.sigma_y_m[0])
    along = plume.vertical / plume.wind * fall_off(decay_per_s * x / plume.wind)
    found = np.bincount(owner, weights * across * along[0], len(nodes))
    return np.where(_is_clear(air, release, starts), 0, found)


def _is_clear(air: Air, release: Release, vertices: Array) -> Array:
    """Whether each receptor is too far to the side to get anything."""
    x, y = np.moveaxis(vertices, 2, 0)
    furthest, turbulence = np.maximum(x.max(1), 1), release.sigma_v / release.wind
    sigma_y = lateral(air, bool(release.stable.all()), furthest, release.height_m, turbulence)[0]
    return np.asarray(np.abs(y.mean(1)) - np.ptp(y, axis=1) / 2 >= edges.CLEAR_SIGMAS * sigma_y)


def _cusp_m(air: Air, release: Release) -> float:
    """Where a convective plume's centroid passes 0.1 zi, or 0.

    The surface part of σz ends there. Where σw is low beside w*, V/u can climb a hundredfold to it.
    """
    zi, height = air.zi_m.item(), release.tip_m.item()
    if release.stable.all() or height >= 0.1 * zi:
        return 0.0
    return float(release.mixed_x_m.item() * (0.1 * zi - height) / (0.5 * zi - height))


def _quadrature(starts: Array, ends: Array, more_cuts: Array) -> Array:
    """Distances and weights, in pieces that end at the vertices and shorten near the axis."""
    (x0, y0), (dx, dy) = starts.T, (ends - starts).T
    near, far = max(x0.min(), NEAREST_M), x0.max()
    if far <= near:
        return np.empty((2, 0))
    slopes = np.r_[-_NEAR_AXIS, 0, _NEAR_AXIS][:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (slopes * x0 - y0) / (dy - slopes * dx)
        crossings = (x0 + share * dx)[(share > 0) & (share < 1)]
    steps = np.geomspace(near, far, 2 + int(np.log(far / near) / np.log(_STEP_RATIO)))
    cuts = np.unique(np.clip(np.r_[x0, crossings, steps, more_cuts], near, far))[:, None]
    half = np.diff(cuts, axis=0) / 2
    return np.array([(cuts[:-1] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()])


def _share_across(starts: Array, ends: Array, x_m: Array, sigma_y_m: Array) -> Array:
    """The share of a Gaussian across the wind that lies inside the polygon, at each distance."""
    (x0, y0), (x1, y1), x = np.moveaxis(starts, 2, 0), np.moveaxis(ends, 2, 0), x_m[:, None]
    crossed = (x0 <= x) != (x1 <= x)
    y = np.where(crossed, y0 + (y1 - y0) * (x - x0) / np.where(crossed, x1 - x0, 1), np.inf)
    sigmas = np.sort(y)[:, : y.shape[1] // 2 * 2] / sigma_y_m[:, None]
    below = np.interp(sigmas, edges.SIGMAS, edges.SHARES_BELOW)
    return np.asarray((below[:, 1::2] - below[:, ::2]).sum(1))
