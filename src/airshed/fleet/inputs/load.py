"""Reads a fleet study's files, and checks them against one another."""

from dataclasses import dataclass, replace

import polars as pl

from airshed.core.context import Context
from airshed.core.result import Source
from airshed.core.table import Table
from airshed.fleet.inputs import checks
from airshed.fleet.inputs.assembly import read_parts
from airshed.fleet.inputs.conditions import check_conditions
from airshed.fleet.inputs.profiles import boating_profiles
from airshed.fleet.inputs.states import read_states
from airshed.fleet.model import tables
from airshed.fleet.model.figures import KEYS
from airshed.fleet.model.fleet import Fleet
from airshed.fleet.model.rates import EMITTED
from airshed.fleet.settings import Settings
from airshed.inventory.inputs import Outputs, check_outputs, read_outputs
from airshed.inventory.model import PLACE, allocate


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    fleet: Fleet
    allocation: pl.DataFrame | None
    outputs: Outputs  # whose profiles are those of the boating
    sources: list[Source]


def load(settings: Settings, context: Context) -> Inputs:
    output_tables = read_outputs(settings, context)
    states = read_states(settings.state, context)
    if settings.state and not states:
        context.check()
    parts = read_parts(settings, states, context)
    frame = parts.population.frame
    output_tables = boating_profiles(settings, output_tables, frame, context)
    context.check()

    def places() -> pl.DataFrame:
        spread = allocate(frame.select(KEYS).unique(maintain_order=True), parts.allocation, KEYS)
        return spread.select(PLACE).unique(maintain_order=True)

    outputs = check_outputs(
        settings, output_tables, _cases(parts.population, settings.pollutant_names), context, places
    )
    context.check()
    assert outputs.schedule
    fleet = parts.fleet(outputs.schedule.profiles["monthly"], settings.pollutant_names)
    checks.check_size(settings, fleet, parts.allocation, context)
    check_conditions(settings, fleet, context)
    checks.check_ages(settings, fleet, context)
    checks.check_growth(settings, fleet, context)
    checks.check_scenarios(settings, fleet, context)
    return Inputs(settings, fleet, parts.allocation, outputs, parts.sources)


def _cases(population: Table, pollutants: tuple[str, ...]) -> Table:
    """Each region, class, pollutant and process, for the checks of the outputs."""
    classes = population.frame.select(*tables.SOURCE, "row")
    classes = tables.with_scc(classes.unique(tables.SOURCE, keep="first", maintain_order=True))
    emitted = pl.DataFrame(EMITTED, ["pollutant", "process"], orient="row")
    emitted = emitted.filter(pl.col("pollutant").is_in(pollutants))
    frame = classes.join(emitted, how="cross", maintain_order="left_right")
    return replace(population, frame=frame, extra=tuple(tables.CATEGORIES))
