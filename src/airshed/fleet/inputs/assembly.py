"""Joins the population with its hours, growth and areas, each the user's own or else EPA's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from airshed.core.context import Context
from airshed.core.errors import listing
from airshed.core.language import N_, _
from airshed.core.result import Source
from airshed.core.table import Table
from airshed.fleet.inputs import rules
from airshed.fleet.inputs.growth import choose_growth
from airshed.fleet.inputs.population import read_population, with_use
from airshed.fleet.inputs.readers import nonroad
from airshed.fleet.inputs.states import with_states
from airshed.fleet.model import moves
from airshed.fleet.model.figures import CLASS, CLASSES, KEYS, keyed
from airshed.fleet.model.fleet import Fleet
from airshed.fleet.model.seasons import groups_of
from airshed.fleet.settings import Settings
from airshed.inventory.inputs import sources_of
from airshed.inventory.model import classify

_COLUMNS = [
    "region", *CLASS, "base_year", "model_year", "engines", "mean_hp", "median_life_h",
    "hours_per_year", "growth_series", "stroke", "state",
]  # fmt: skip
_USES = {
    "population": N_("Engine population"),
    "hours": N_("Hours of use"),
    "growth": N_("Growth of the fleet"),
    "allocation": N_("Allocation to areas"),
}


@dataclass(frozen=True)
class Parts:
    """A fleet's inputs, but for its season. `allocation` numbers its sets of shares in `group`."""

    population: Table
    growth: pl.DataFrame
    allocation: pl.DataFrame | None
    sources: list[Source]

    def fleet(self, monthly: pl.DataFrame, pollutants: tuple[str, ...]) -> Fleet:
        groups, profile = groups_of(self.population.frame, monthly)
        seasons, numbers = _distinct(profile, "season", "month", "share")
        population = self.population.frame.select(*_COLUMNS, season=numbers.gather(groups))
        return Fleet(population, self.growth, seasons, pollutants)


def read_parts(settings: Settings, states: Sequence[str], context: Context) -> Parts:
    own: dict[str, Table | None] = {}
    from_files, allocation, sources = None, None, []
    if settings.population:
        region = states[0] if len(states) == 1 else "all"
        year = settings.population_year or settings.year
        population = own["population"] = read_population(settings.population, year, region, context)
    elif settings.nonroad_data is not None:
        population, from_files, allocation = _from_nonroad(settings, states, context)
        used_for = _("Engine population, growth and county water areas")
        sources.append(Source(f"EPA NONROAD2008a data files, in {settings.nonroad_data}", used_for))
    else:
        population = _as_table(
            with_use(moves.population(states), "median_life_h"), "MOVES5", context
        )
        allocation = moves.allocation(states, settings.year) if settings.epa_counties else None
    if allocation is not None:
        allocation = classify(allocation, KEYS, "group")[0]
        context.note(
            _(
                "Counties share their state's engines by their area of water in 1990. That is "
                "crude; give `allocation` if you know where boats are used."
            )
        )
    frame = with_use(with_states(population.frame, states, context), "hours_per_year")
    population = population.with_frame(frame)
    if settings.hours:
        with context.gather():
            hours, own["hours"] = rules.read_hours(settings.hours, population, context)
            frame = frame.with_columns(hours.fill_null(frame["hours_per_year"]))
    with context.gather():
        series, growth, own["growth"] = choose_growth(settings, population, from_files, context)
    if settings.allocation:
        shares = own["allocation"] = rules.read_allocation(settings.allocation, population, context)
        allocation = shares.frame
    context.check()
    growth, numbers = _distinct(growth, "growth_series", "year", "index")
    frame = frame.with_columns(growth_series=numbers.gather(series))
    sources += [s for name, t in own.items() if t for s in sources_of(t.frame, name, _USES)]
    return Parts(population.with_frame(_in_order(frame)), growth, allocation, sources)


def _from_nonroad(
    settings: Settings, states: Sequence[str], context: Context
) -> tuple[Table, pl.DataFrame, pl.DataFrame | None]:
    folder = nonroad.open_folder(settings.nonroad_data or "", context)
    rows = [keyed("states")[state] for state in states]
    frame, growth = folder.population(rows, settings.year), folder.growth(rows)
    allocation = folder.allocation(rows, settings.year) if settings.epa_counties else None
    context.check()
    context.note(
        _(
            "Only populations, growth and county water areas are read from {folder}. Factors, "
            "hours and seasons are the built-in ones.",
            folder=folder.name,
        )
    )
    if allocation is not None:
        _warn_of_retired(allocation, context)
    return _as_table(frame, folder.name, context), growth, allocation


def _as_table(frame: pl.DataFrame, name: str, context: Context) -> Table:
    """EPA's engines, of which no more is known than their class."""
    none = pl.lit(None, pl.Int64)
    frame = frame.with_columns(model_year=none, stroke=pl.lit(None, pl.String), row=none)
    return Table(frame, name, problems=context.problems)


def _distinct(
    frame: pl.DataFrame, name: str, step: str, value: str
) -> tuple[pl.DataFrame, pl.Series]:
    """The distinct series among the groups of rows, numbered in `name`; and each group's number."""
    groups = frame.sort("group", step).group_by("group", maintain_order=True).agg(step, value)
    found: dict[tuple[tuple[float, ...], ...], int] = {}
    numbers = np.zeros(groups["group"].to_numpy().max() + 1, np.int64)
    for group, *series in groups.rows():
        numbers[group] = found.setdefault(tuple(map(tuple, series)), len(found))
    points = [(n, *point) for series, n in found.items() for point in zip(*series, strict=True)]
    return pl.DataFrame(points, [name, step, value], orient="row"), pl.Series(numbers)


def _in_order(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.sort(
        pl.col("engine").cast(pl.Enum(list(keyed("engines")))),
        pl.col("horsepower").cast(pl.Enum(list(CLASSES))),
        maintain_order=True,
    )


def _warn_of_retired(allocation: pl.DataFrame, context: Context) -> None:
    retired = pl.col("area").str.contains_any(moves.RETIRED_COUNTIES) & (pl.col("share") > 0)
    if names := allocation.filter(retired)["area"].unique(maintain_order=True).to_list():
        context.warn(_("These county codes are no longer in use: {names}.", names=listing(names)))
