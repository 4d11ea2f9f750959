"""The kind `fleet`: recreational boat engines, by the method of EPA NONROAD."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import polars as pl

from airshed.core.columns import as_enums
from airshed.core.result import Repeats, Result
from airshed.fleet.inputs.load import Inputs, load
from airshed.fleet.model import areas, seasons, tables, trend
from airshed.fleet.model.fleet import Outcome
from airshed.fleet.pages import labels, method, sections
from airshed.fleet.pages.answer import answer, headline
from airshed.fleet.pages.conditions import conditions
from airshed.fleet.settings import Settings
from airshed.inventory.model import PLACE, Inventory, used_keys
from airshed.inventory.pages import MASS_UNITS, shown_fuel
from airshed.inventory.study import present

__all__ = ["Settings", "calculate", "load"]


def calculate(inputs: Inputs) -> Result:
    settings, fleet = inputs.settings, inputs.fleet
    chosen = list(_outcomes(inputs, [settings.year], [settings.scenario]))
    boating = inputs.outputs.schedule
    assert boating
    with ThreadPoolExecutor(1) as behind:  # for work in Polars, which frees the interpreter
        schedule = behind.submit(seasons.emission_schedule, boating, chosen)
        regions, own = tables.by_region(chosen), _own_tables(inputs, chosen)
        shared = _by_area(inputs, chosen, regions)
        long = behind.submit(_long_tables, shared)
        inventory = _as_inventory(inputs, shared)
        result = present(inventory, replace(inputs.outputs, schedule=schedule.result()))
    own = {name: rows.table for name, rows in long.result().items()} | own
    all_tables = {"emissions": own["emissions"]} | result.tables | own
    mass = MASS_UNITS[settings.units]
    engines = float(shared["activity"].regions["engines"].sum())
    result = replace(
        result,
        tables=all_tables,
        repeats=list(long.result().values()),
        summary=answer(settings, all_tables, engines, mass),
        headline=[headline(engines), *result.headline],
        method=method.method(settings) + result.method,
        assumptions=method.assumptions(settings, fleet),
        sources=[*inputs.sources, *method.sources(settings, fleet), *result.sources],
    )
    if not inputs.outputs.wants_report:
        return result
    (the_map, *others), day = result.sections, shared.get("typical_day")
    pages = [
        sections.outlook(settings, all_tables, mass),
        sections.makeup(all_tables["ages"], settings.year),
        sections.processes(regions, day.table if day else None, settings, mass),
    ]
    return replace(
        result, sections=[the_map, *pages, *others, conditions(settings, fleet, all_tables)]
    )


def _outcomes(inputs: Inputs, years: Sequence[int], names: Sequence[str]) -> Iterator[Outcome]:
    settings = inputs.settings
    cases = [settings.cases[name] for name in names]
    return inputs.fleet.outcomes(years, cases, settings.fuel.spec, settings.climate)


def _by_area(
    inputs: Inputs, chosen: list[Outcome], regions: pl.DataFrame
) -> dict[str, areas.Shared]:
    """The long tables."""
    parts = {"emissions": regions, "activity": tables.activity(chosen)}
    if (day := inputs.settings.typical_day) and (boating := inputs.outputs.schedule):
        mean = tables.mean_day(chosen, day.month)
        shares = seasons.day_shares(mean, boating.profiles["weekday"], day.day)
        parts["typical_day"] = tables.typical_day(mean, shares)
    return areas.share_out(parts, inputs.allocation)


def _long_tables(shared: dict[str, areas.Shared]) -> dict[str, Repeats]:
    found = {}
    for name, own in shared.items():
        keys = [as_enums(own.places), own.keys]
        found[name] = Repeats(own.made_with(*keys), keys, own.made_with)
    return found


def _as_inventory(inputs: Inputs, shared: dict[str, areas.Shared]) -> Inventory:
    by = inputs.outputs.report_by
    activity = shared["activity"].table if by else shared["activity"].amounts_by_area()
    return Inventory(
        lambda: shared["emissions"].table,
        shared["emissions"].tonnes_by_area(),
        lambda _keys: shared["emissions"].regions,
        tables.CATEGORIES,
        activity.select(*PLACE, *by, **shown_fuel(pl.col("fuel_gal"), inputs.settings.units)),
        boats=activity.select(*PLACE, *by, "engines"),
        main="VOC",
        words=labels.words(),
    )


def _own_tables(inputs: Inputs, chosen: list[Outcome]) -> dict[str, pl.DataFrame]:
    """The other tables that a fleet has beyond an inventory's."""
    settings, fleet, allocation = inputs.settings, inputs.fleet, inputs.allocation
    own = {"ages": tables.ages(chosen)}
    if settings.years or settings.scenarios:
        own |= trend.through_the_years(_outcomes(inputs, settings.all_years, list(settings.cases)))
    if settings.fuel_rates:
        own["fuel_rates"] = tables.fuel_rates(chosen)
    own |= {"population": fleet.population, "growth": fleet.growth, "seasons": fleet.seasons}
    own["fuel"] = tables.fuel_by_month(settings.fuel.spec, settings.year)
    if settings.temperature is None and fleet.states:
        own["temperature"] = tables.temperature_by_month(fleet.states)
    if allocation is not None:
        own["allocation"] = allocation.select(*PLACE, *used_keys(allocation, ["engine"]), "share")
    return own
