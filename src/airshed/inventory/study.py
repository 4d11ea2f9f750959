"""The kind `inventory`: from checked inputs to a result. A fleet shares `present`."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING

from airshed.core.blocks import Section
from airshed.core.result import Repeats, Result
from airshed.inventory.inputs.load import Inputs, load
from airshed.inventory.inputs.outputs import Outputs
from airshed.inventory.inputs.tables import sources_of
from airshed.inventory.model.allocation import PLACE, boats_by_area
from airshed.inventory.model.summaries import Inventory
from airshed.inventory.model.sums import EMISSION_KEYS
from airshed.inventory.model.tables import add_up, input_tables, inventory_of
from airshed.inventory.model.temporal import Schedule
from airshed.inventory.pages import answer, method
from airshed.inventory.pages.labels import MASS_UNITS
from airshed.inventory.pages.periods import emissions_by
from airshed.inventory.pages.sections import inputs_section, sections
from airshed.inventory.settings import Settings

if TYPE_CHECKING:
    from airshed.inventory.model.handover import Handover

__all__ = ["Settings", "calculate", "emissions_by", "load", "present"]


def calculate(inputs: Inputs) -> Result:
    c, boats = inputs.calculation, None
    if population := inputs.population:
        whole = inputs.settings.whole_boats
        boats = boats_by_area(population.frame, population.extra, c.allocation, c.keys, whole=whole)
    words = [c.allocated.select(*PLACE, *c.categories), c.rates.select(EMISSION_KEYS)]
    with ThreadPoolExecutor(1) as behind:  # Polars frees the interpreter for the sums
        emissions = behind.submit(lambda: c.emissions).result
        result = present(
            inventory_of(c, emissions, boats, whole_areas=inputs.whole_areas), inputs.outputs
        )
    stored = input_tables(c) | ({} if boats is None else {"boats": boats})
    used = [sources_of(stored[name], name) for name in ("factors", "adjustments")]
    result = replace(
        result,
        tables={"emissions": emissions()} | result.tables | stored,
        repeats=[Repeats(emissions(), words)],
        sections=[
            *result.sections,
            *([inputs_section(stored)] if inputs.outputs.wants_report else []),
        ],
        method=method.method(inputs.settings) + result.method,
        assumptions=method.assumptions(uncertain=inputs.uncertain is not None),
        sources=[*used[0], *used[1], *inputs.sources, *result.sources],
    )
    return _with_intervals(result, inputs) if inputs.uncertain else result


def present(inventory: Inventory, outputs: Outputs) -> Result:
    """An inventory's summaries, figures and sections. The caller adds `emissions` and a method."""
    totals, mass = add_up(inventory, outputs), MASS_UNITS[outputs.units]
    result = Result(
        summary=answer.summary(inventory, totals.main, mass),
        headline=answer.headline(totals.tables["totals"], inventory.words, mass),
        sections=sections(totals, outputs, mass) if outputs.wants_report else [Section("", [])],
        method=method.reporting_method(outputs),
        sources=outputs.sources,
        tables=totals.tables,
    )
    if outputs.exports is None:
        return result
    schedule = outputs.schedule or Schedule(outputs.year or 0, "UTC", {})
    return _with_exports(result, inventory, outputs.exports, schedule)


def _with_exports(
    result: Result, inventory: Inventory, plan: "Handover", schedule: Schedule
) -> Result:
    from airshed.inventory.exports.area_sources import source_tables  # these load Shapely
    from airshed.inventory.exports.files import writers
    from airshed.inventory.pages.exports import exports_section, unnamed_codes

    emissions = inventory.emissions()
    files, unnamed = writers(plan, emissions, schedule)
    tables = source_tables(plan.sources, emissions, schedule) if plan.sources else {}
    return replace(
        result,
        tables=result.tables | tables,
        exports=result.exports | files,
        findings=[*result.findings, *unnamed_codes(unnamed)],
        sections=[*result.sections, exports_section(plan, files, tables)],
    )


def _with_intervals(result: Result, inputs: Inputs) -> Result:
    from airshed.inventory.model.intervals import interval_tables  # which loads SciPy
    from airshed.inventory.pages.intervals import with_intervals

    uncertain, outputs = inputs.uncertain, inputs.outputs
    assert uncertain is not None
    if uncertain.spreads is not None:
        cited = sources_of(uncertain.spreads, "factor_uncertainty")
        result = replace(result, sources=result.sources + cited)
    tables = interval_tables(inputs.calculation, uncertain, outputs)
    return with_intervals(result, tables, uncertain, MASS_UNITS[outputs.units])
