"""From regions to areas: a nation's counties have millions of rows, which are mostly repeats."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from airshed.fleet.model.figures import KEYS, Floats
from airshed.inventory.model import EMISSION_KEYS, PLACE, Sums, allocate, classify

BLOCK_ROWS = 20_000  # a region with this many rows is made on its own


class _Block(NamedTuple):
    """Some rows of a long table. Their rows of the keys are the start of `run`.

    Blocks whose keys run alike, as most states' do, share that and its words in memory.
    """

    places: pl.Series
    run: pl.Series
    amounts: list[pl.Series]


@dataclass(frozen=True)
class Shared:
    """The rows of `regions`, once for each area that they go to, with their `amounts` × its share.

    Rows are matched once for each region and engine type (a `_kind`), in `areas`.
    """

    regions: pl.DataFrame
    areas: pl.DataFrame
    amounts: Sequence[str]

    @cached_property
    def _keyed(self) -> tuple[NDArray[np.uint32], pl.DataFrame]:
        names = self.regions.drop("_kind", "region", *self.amounts).columns
        rows, keys = classify(self.regions, names, "_key")
        return rows["_key"].to_numpy().astype(np.uint32), keys.drop("_key")

    @property
    def keys(self) -> pl.DataFrame:
        """What tells the rows of an area apart, each once."""
        return self._keyed[1]

    @cached_property
    def places(self) -> pl.DataFrame:
        """Each region and area, once."""
        return self.areas.select(PLACE)[self._starts]

    @cached_property
    def table(self) -> pl.DataFrame:
        return self.made_with(self.places, self.keys)

    def made_with(self, places: pl.DataFrame, keys: pl.DataFrame) -> pl.DataFrame:
        """The table, with the rows of these frames for those of its `places` and `keys`."""
        runs = {id(block.run): block.run for block in self._blocks}
        words = {number: keys[run] for number, run in runs.items()}
        parts = [
            places[block.places].hstack(
                [*words[id(block.run)].head(len(block.places)), *block.amounts]
            )
            for block in self._blocks
        ]
        return pl.concat(parts, rechunk=False)

    @cached_property
    def _blocks(self) -> list[_Block]:
        kind, shares = self.areas["_kind"].to_numpy(), self.areas["share"].to_numpy()
        sizes = np.bincount(self.regions["_kind"].to_numpy())
        counts, firsts = sizes[kind], (sizes.cumsum() - sizes)[kind]
        numbers = self._keyed[0]
        amounts = {name: self.regions[name].to_numpy() for name in self.amounts}
        cuts, blocks, known = list(pairwise(self._cuts(counts))), {}, numbers[:0]
        for start, end in sorted(cuts, key=lambda cut: -counts[slice(*cut)].sum()):
            own = counts[start:end]
            lines = np.repeat(firsts[start:end] - (own.cumsum() - own), own)
            lines += np.arange(len(lines))
            if not np.array_equal(wanted := numbers.take(lines), known[: len(lines)]):
                known, run = wanted, pl.Series("_key", wanted)
            share = np.repeat(shares[start:end], own)
            blocks[start] = _Block(
                pl.Series("_place", np.repeat(self._place[start:end], own)),
                run,
                [pl.Series(name, values.take(lines) * share) for name, values in amounts.items()],
            )
        return [blocks[start] for start, _end in cuts]

    def amounts_by_area(self) -> pl.DataFrame:
        """Each area's amounts, without going through every class."""
        kind = self.regions["_kind"].to_numpy()
        by_kind = [np.bincount(kind, self.regions[name].to_numpy()) for name in self.amounts]
        sums = self._by_area(np.column_stack(by_kind))
        return self.places.hstack(list(map(pl.Series, self.amounts, sums.T)))

    def tonnes_by_area(self) -> Sums:
        """The same for each pollutant and process."""
        keys, emitted = classify(self.keys, EMISSION_KEYS, "_emitted")
        kind = self.regions["_kind"].to_numpy()
        cell = kind * emitted.height + keys["_emitted"].to_numpy()[self._keyed[0]]
        shape = kind.max() + 1, emitted.height
        tonnes, counts = (
            np.bincount(cell, weights, shape[0] * shape[1]).reshape(shape)
            for weights in (self.regions["tonnes"].to_numpy(), None)
        )
        sums, emits = self._by_area(tonnes), (counts > 0)[self.areas["_kind"].to_numpy()]
        sums[~np.logical_or.reduceat(emits, self._starts)] = np.nan
        columns = [pl.Series(own, nan_to_null=True) for own in sums.T.copy()]
        names = zip(emitted["pollutant"], emitted["process"], strict=True)
        return Sums(self.places, dict(zip(names, columns, strict=True)))

    @cached_property
    def _place(self) -> NDArray[np.uint32]:
        """For each row of `areas`, its row of `places`. An area's rows follow one another."""
        return self.areas.select(PLACE).to_struct().rle_id().to_numpy()

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        return np.flatnonzero(np.diff(self._place, prepend=-1))

    def _by_area(self, by_kind: NDArray[Any]) -> Floats:
        rows = by_kind.take(self.areas["_kind"].to_numpy(), axis=0)
        rows *= self.areas["share"].to_numpy()[:, None]
        return np.asarray(np.add.reduceat(rows, self._starts))

    def _cuts(self, counts: NDArray[np.intp]) -> list[int]:
        """Between regions, once a block has enough rows."""
        regions = self.areas["region"].rle_id().to_numpy()
        starts = np.flatnonzero(np.diff(regions)) + 1
        steps = counts.cumsum()[starts - 1] // BLOCK_ROWS
        return [0, *starts[np.diff(steps, prepend=0) > 0].tolist(), len(counts)]


def share_out(
    frames: Mapping[str, pl.DataFrame], allocation: pl.DataFrame | None
) -> dict[str, Shared]:
    """The frames have the same regions and engine types. Their amounts are their numbers."""
    kinds = next(iter(frames.values())).select(KEYS).unique(maintain_order=True)
    kinds = kinds.with_columns(_kind=pl.int_range(pl.len()))
    areas = allocate(kinds, allocation, KEYS)
    if allocation is None:
        areas = areas.sort(pl.col("_kind").min().over("region"), maintain_order=True)
    return {
        name: Shared(
            kinds.join(frame, KEYS, maintain_order="left_right").select(*frame.columns, "_kind"),
            areas,
            frame.select(pl.col(pl.Float64)).columns,
        )
        for name, frame in frames.items()
    }
