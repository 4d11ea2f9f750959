"""The built-in engine figures, looked up by engine type and power class."""

import csv
import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airshed.core.figures import packaged_path

Floats = NDArray[np.float64]
Row = dict[str, Any]

# The edges of NONROAD's power classes. A class holds its upper edge and not its lower.
EDGES_HP = (0, 1, 3, 6, 11, 16, 25, 40, 50, 75, 100, 175, 300, 600, 750, 1000, 1200, 2000, 3000)
CLASSES = {f"{low}-{high}": (low, high) for low, high in itertools.pairwise(EDGES_HP)}

CLASS = ["engine", "horsepower"]
KEYS = ["region", "engine"]  # by which hours, growth, seasons and shares of areas may differ
NATION = "US"
STROKES = ("two_stroke", "four_stroke", "diesel")  # each begins the names of its families

_TEXT = {"scc", "fips"}


@cache
def rows(name: str) -> list[Row]:
    """One of the tables in `data`, with its numbers read."""
    with packaged_path("fleet", name).open(encoding="utf-8", newline="") as file:
        names, *lines = csv.reader(file)
    columns = map(_typed, names, zip(*lines, strict=True))
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _typed(name: str, cells: Sequence[str]) -> Sequence[str | float | None]:
    if name not in _TEXT:
        with suppress(ValueError):
            return [float(cell) if cell else None for cell in cells]
    return [cell or None for cell in cells]


@cache
def keyed(name: str) -> dict[str, Row]:
    """A table by its first column."""
    return {next(iter(row.values())): row for row in rows(name)}


def pairs(cell: str) -> dict[str, float]:
    """A cell that lists several figures.

    >>> pairs("MO2C:90 MO4C:10")
    {'MO2C': 90.0, 'MO4C': 10.0}
    """
    return {key: float(value) for key, value in (pair.split(":") for pair in cell.split())}


def largest_class_hp(engine: str) -> float:
    """Above this power EPA gives exhaust factors, but no life, hours or fuel system."""
    return float(max(row["max_hp"] for row in rows("use") if row["engine"] == engine))


@dataclass(frozen=True, eq=False)
class EngineClass:
    """All that is known of one engine type in one power class.

    `technologies` are those ever sold in it, each with its factors. `sales` has their shares, in a
    row for each of the `sales_years`. Diesels have no `fuel_system` or `evaporation`.
    """

    engine: Row
    horsepower: str
    use: Row
    technologies: list[Row]
    sales_years: Floats
    sales: Floats
    fuel_system: Row
    evaporation: Row

    @property
    def is_gasoline(self) -> bool:
        return bool(self.engine["fuel"] == "gasoline")

    def column(self, name: str) -> Floats:
        """One figure of each technology; NaN where it has none."""
        return _column(self, name)

    def mix(self, model_years: NDArray[np.int64]) -> Floats:
        """Each technology's share of the engines of each model year."""
        return _latest(self.sales, self.sales_years, model_years)

    def of_stroke(self, stroke: str) -> NDArray[np.bool_]:
        """Which technologies are `two_stroke`, `four_stroke` or `diesel`."""
        return np.array([row["family"].startswith(stroke) for row in self.technologies])

    def mix_of(self, stroke: str, model_years: NDArray[np.int64]) -> Floats:
        """The same among the engines of one stroke, of which the class must have some.

        By our own rule, a model year with none takes the last that had any, or else the first.
        """
        sales = self.sales * self.of_stroke(stroke)
        sold = sales.any(axis=1)
        shares = sales[sold] / sales[sold].sum(axis=1, keepdims=True)
        return _latest(shares, self.sales_years[sold], model_years)


@cache
def _column(spec: EngineClass, name: str) -> Floats:
    return np.array([row[name] for row in spec.technologies], dtype=float)


def _latest(figures: Floats, years: Floats, wanted: NDArray[np.int64]) -> Floats:
    return figures.take(np.searchsorted(years, wanted, "right") - 1, axis=0, mode="clip")


@cache
def engine_class(engine: str, horsepower: str) -> EngineClass:
    figures, top_hp = keyed("engines")[engine], CLASSES[horsepower][1]
    gasoline = figures["fuel"] == "gasoline"
    sales = _at_power("sales", engine if gasoline else "diesel", top_hp)
    shares = [pairs(row["technology_pct"]) for row in sales]
    names = list(dict.fromkeys(name for share in shares for name in share))
    matrix = np.array([[share.get(name, 0.0) for name in names] for share in shares])
    return EngineClass(
        figures,
        horsepower,
        _at_power("use", engine, top_hp)[0],
        [keyed("technologies")[name] | _at_power("exhaust", name, top_hp)[0] for name in names],
        np.array([row["from_model_year"] for row in sales]),
        matrix / matrix.sum(axis=1, keepdims=True),
        _at_power("fuel_systems", engine, top_hp)[0] if gasoline else {},
        _at_power("evaporation", engine, top_hp)[0] if gasoline else {},
    )


@cache
def _grouped(name: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows(name):
        groups.setdefault(next(iter(row.values())), []).append(row)
    return groups


def _at_power(name: str, key: str, power_hp: float) -> list[Row]:
    """A key's rows with the lowest `max_hp` that holds the power, or else with the highest."""
    own = _grouped(name)[key]
    top = next((row for row in own if row["max_hp"] >= power_hp), own[-1])["max_hp"]
    return [row for row in own if row["max_hp"] == top]
