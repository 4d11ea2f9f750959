"""Polygons: C = q ∫ (V/u) [Φ(y₂/σy) − Φ(y₁/σy)] dx, trapezoid by trapezoid.

Each receptor crosses a trapezoid in three-point Gauss steps, which shorten near the receptor and
where an edge passes through its upwind axis. V/u and σy come from a table by distance, which
areas of one height share. Receptors of other heights than the commonest work them out directly.
Φ is AERMOD's own table, from `edges`. Steps also shorten in its tails, and about a `_cusp`.
"""

from typing import NamedTuple

import numpy as np

from airshed.dispersion.model.aermod import edges
from airshed.dispersion.model.aermod.fast.layout import PER_OCTAVE, Block, TableRoom
from airshed.dispersion.model.aermod.fast.plumes import plumes
from airshed.dispersion.model.aermod.fast.profiles import LANE
from airshed.dispersion.model.aermod.fast.sights import add_found, emits, heights_of, look, turned
from airshed.dispersion.model.aermod.fast.spread import lateral
from airshed.dispersion.model.arrays import Array
from airshed.dispersion.model.kernel import trapezoids
from airshed.dispersion.model.kernel.compiling import entry, inline
from airshed.dispersion.model.kernel.lanes import (
    bits,
    floor,
    from_octaves,
    gather,
    highest,
    lane,
    larger,
    load,
    octaves,
    smaller,
    store,
    store_rows,
    where,
)
from airshed.dispersion.model.kernel.layout import LANES, Lanes, Record
from airshed.dispersion.model.kernel.trapezoids import GAUSS, NEAREST_M

_REACH_SIGMAS = 4.2  # beyond the table's end, as σy need not be greatest at the far end
# Across a thin trapezoid off the axis, Φ's table has a slope that goes by steps, 0.1 σy long.
_THIN_SIGMAS, _OFF_AXIS_SIGMAS, _FINE_STEP_SIGMAS = 1.2, 0.5, 0.2
_BEFORE_CUSP = np.linspace(0.97, 1, LANES, dtype=np.float32)


class Span(NamedTuple):
    """A trapezoid from some receptors. `gap` is to its front, and the sides' y are there."""

    gap: Lanes
    length: Lanes
    left: Lanes
    right: Lanes
    left_slope: Lanes
    right_slope: Lanes


@entry
def add_areas(block: Block, vertices: Array, sweep: Array, room: TableRoom) -> None:
    """Add the block's sources to its `out`."""
    sights = room.sights[: len(block.tiles)]
    for h in range(len(block.hours)):
        table = -1
        for index in range(len(block.sources)):
            source, plume, hour = block.sources[index], block.plumes[index, h], block.hours[h]
            if not emits(block, source, h):
                continue
            corners = vertices[source.first_vertex : source.first_vertex + source.vertices]
            so_far = trapezoids.begin(sweep, corners, plume.sin, plume.cos)
            _open_sights(source, plume, block.tiles, sights, sweep[: len(corners)])
            if source.tabled and source.table != table:
                table = source.table
                _tabulate(source, plume, hour, sights[0], room)
            cusp = _cusp(plume, hour, sights[0], room)
            for rank in range(len(corners)):
                closed, so_far = trapezoids.advance(sweep, corners, rank, so_far)
                for piece in range(closed):
                    shape = trapezoids.trapezoid(sweep[piece])
                    for t in range(len(sights)):
                        _add_piece(plume, hour, sights[t], shape, t < source.tabled, cusp, room)
            add_found(block, source, h, sights, 0.0)


@inline
def _open_sights(source: Record, plume: Record, tiles: Array, sights: Array, sweep: Array) -> None:
    """Mark the receptors that are not `edges.CLEAR_SIGMAS` to the side."""
    back, least, most = sweep[sweep[0].order].along, sweep[0].across, sweep[0].across
    for vertex in sweep:
        least, most = min(least, vertex.across), max(most, vertex.across)
    middle = source.middle_x * plume.cos - source.middle_y * plume.sin
    alpha, depth = (0.0, plume.mechanical) if plume.stable else (0.7, plume.zi)
    for t in range(len(sights)):
        look(source, tiles[t], sights[t])
        x, y = turned(plume, sights[t])
        sigma_y = lateral(
            larger(x - back, 1), plume.sigma_v / plume.wind, plume.height, alpha, depth
        )
        near = abs(y - middle) - 0.5 * (most - least) < edges.CLEAR_SIGMAS * sigma_y
        sights[t].open, sights[t].found = where(near, 1, 0), 0


@inline
def _tabulate(source: Record, plume: Record, hour: Record, sight: Record, room: TableRoom) -> None:
    """Each cell gets V/u and 1/σy, and what they gain across it."""
    last = int(PER_OCTAVE * lane(octaves(source.far), 0)) + 1
    along, across = room.curves[0], room.curves[1]
    for start in range(0, last + 2, LANES):
        x = from_octaves((load(LANE, 0) + start) * (1 / PER_OCTAVE))
        part = plumes(plume, hour, x, heights_of(sight), room.rises[:0])[0]
        store(along[start:], part.along)
        store(across[start:], 1 / part.sigma_y)
    for start in range(0, last + 1, LANES):
        a, b = load(along, start), load(across, start)
        gains = load(along, start + 1) - a, load(across, start + 1) - b
        store_rows(room.cells[0, start:], a, gains[0], b, gains[1])


@inline
def _cusp(plume: Record, hour: Record, sight: Record, room: TableRoom) -> float:
    """Where the centroid passes 0.1 zi, if V/u climbs to there too steeply for the table; or 0."""
    if plume.stable or plume.tip >= 0.1 * plume.zi:
        return 0.0
    x = plume.mixed_x * (0.1 * plume.zi - plume.tip) / (0.5 * plume.zi - plume.tip)
    before = x * load(_BEFORE_CUSP, 0)
    along = plumes(plume, hour, before, heights_of(sight), room.rises[:0])[0].along
    return x if highest(along) > 1.05 * lane(along, 0) else 0.0


@inline
def _read(cells: Array, x: Lanes) -> tuple[Lanes, Lanes]:
    place = PER_OCTAVE * octaves(x)
    k = floor(place)
    along, gain, per_sigma, loss = gather(cells, 4 * k)
    return along + (place - k) * gain, per_sigma + (place - k) * loss


@inline
def _span(plume: Record, sight: Record, shape: Record) -> Span:
    (front, back, left, right), (x, y) = shape, turned(plume, sight)
    length = front - back
    slopes = [(side[1] - side[0]) / length for side in (left, right)]
    return Span(x - front, length, left[0] - y, right[0] - y, *slopes)


@inline
def _aside(span: Span) -> Lanes:
    """How far the axis passes from the trapezoid, at the least."""
    left = span.left + smaller(span.left_slope * span.length, 0)
    return larger(left, -span.right - larger(span.right_slope * span.length, 0))


@inline
def _step(span: Span, done: Lanes, spread: Lanes, thin: Lanes, cusp: float) -> Lanes:
    """`spread` is σy/x."""
    x = larger(span.gap + done, NEAREST_M)
    sides = span.left + span.left_slope * done, span.right + span.right_slope * done
    slopes, sigma = (span.left_slope, span.right_slope), spread * x
    step = trapezoids.step_between(sides, slopes, x, sigma)
    if bits(thin):
        y, slope = 0.5 * (sides[0] + sides[1]), 0.5 * (slopes[0] + slopes[1])
        allowed = larger(_FINE_STEP_SIGMAS * sigma, abs(y) - _REACH_SIGMAS * sigma)
        drift = abs(slope * x - y) + 0.3 * abs(y) + 1e-6  # of y/σy, where σy grows as x^0.7 to x
        step = where(thin, smaller(allowed * x / drift, step), step)
    if cusp > 0:
        step = smaller(larger(0.6 * abs(cusp - x), 2e-4 * cusp), step)
    return smaller(larger(step, 1e-5 * span.length), span.length - done)


@inline
def _across(span: Span, at: Lanes, per_sigma: Lanes, normal: Array) -> Lanes:
    left, right = span.left + span.left_slope * at, span.right + span.right_slope * at
    ends = left * per_sigma, right * per_sigma
    last = len(normal) - 2
    cells = [floor((last - 1) / (2 * edges.LAST_SIGMAS) * t + 0.5 * (last + 1)) for t in ends]
    (a, b, _, _), (c, d, _, _) = [gather(normal, 2 * smaller(larger(k, 0), last)) for k in cells]
    return larger((c - a) + (d * ends[1] - b * ends[0]), 0)


@inline
def _plume_at(
    plume: Record, hour: Record, sight: Record, x: Lanes, tabled: bool, room: TableRoom
) -> tuple[Lanes, Lanes]:
    """V/u and 1/σy."""
    if tabled:
        return _read(room.cells[0], x)
    part = plumes(plume, hour, x, heights_of(sight), room.rises[:0])[0]
    return part.along, 1 / part.sigma_y


@inline
def _add_piece(
    plume: Record,
    hour: Record,
    sight: Record,
    shape: Record,
    tabled: bool,
    cusp: float,
    room: TableRoom,
) -> None:
    """March each receptor upwind through a trapezoid; `done` counts from its front."""
    span = _span(plume, sight, shape)
    farthest = span.gap + span.length
    reached = (farthest > NEAREST_M) & (sight.open > 0)
    if not bits(reached):
        return
    per_sigma = _plume_at(plume, hour, sight, larger(farthest, NEAREST_M), tabled, room)[1]
    aside = _aside(span) * per_sigma
    reached &= aside < _REACH_SIGMAS
    width = span.right - span.left + 0.5 * (span.right_slope - span.left_slope) * span.length
    thin = reached & (aside > _OFF_AXIS_SIGMAS) & (width * per_sigma < _THIN_SIGMAS)
    done = where(reached, larger(NEAREST_M - span.gap, 0), span.length)
    spread, total = 1 / (per_sigma * larger(farthest, 1)), sight.found
    while bits(done < span.length):
        going, step = done < span.length, _step(span, done, spread, thin, cusp)
        smooth = tabled
        if cusp > 0 and bits(going & (abs(span.gap + done - cusp) < 0.2 * cusp + step)):
            smooth = False
        for node in range(len(GAUSS)):
            at = done + GAUSS[node, 0] * step
            x = larger(span.gap + at, NEAREST_M)
            along, per_sigma = _plume_at(plume, hour, sight, x, smooth, room)
            weight = GAUSS[node, 1] * step * along
            total += where(going, weight * _across(span, at, per_sigma, room.normal), 0)
            spread = 1 / (per_sigma * x)
        done = where(going & (step < span.length - done), done + step, span.length)
    sight.found = total
