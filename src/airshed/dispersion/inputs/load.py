"""Everything that a dispersion study reads, checked against everything else."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from airshed.core.context import Context
from airshed.core.errors import InputError, Problem
from airshed.core.language import _
from airshed.core.table import Table
from airshed.dispersion.inputs import aermod, checks, isc3, landfill, receptors, sources
from airshed.dispersion.inputs.design import read_design
from airshed.dispersion.inputs.ground import read_ground
from airshed.dispersion.inputs.places import Projection
from airshed.dispersion.inputs.pollutants import is_odour
from airshed.dispersion.inputs.readers.aermet import is_surface
from airshed.dispersion.inputs.recognise import head_of
from airshed.dispersion.inputs.record import Record
from airshed.dispersion.inputs.settings_checks import (
    check_design_values,
    check_periods,
    check_pollutants,
    check_settings,
    check_units,
)
from airshed.dispersion.model.case import AermodCase, Case
from airshed.dispersion.model.design import Search
from airshed.dispersion.model.hourly.setup import DeckParts, names
from airshed.dispersion.model.landfill import Gas
from airshed.dispersion.model.periods import YEAR
from airshed.dispersion.model.sources import groups
from airshed.dispersion.settings import Settings
from airshed.dispersion.settings.asked import by_pollutant

if TYPE_CHECKING:
    from airshed.site import study as site_study
    from airshed.weather import study as weather_study


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    pollutants: list[tuple[Settings, Case]]
    design: Search | None
    site: "site_study.Inputs | None"
    weather: "weather_study.Inputs | None"
    deck: DeckParts | None  # for AERMOD
    scheduler: str | None
    program: str | None  # the user's AERMOD
    wants_report: bool


def load(settings: Settings, context: Context) -> Inputs:
    has_surface_files, each = _names_surface_files(settings, context), by_pollutant(settings)
    check_pollutants(settings, context)
    for own in each:
        check_settings(own, has_surface_files, context)
        check_periods(own, context)
    if any(limit.percentile and limit.period == YEAR for own in each for limit in own.limits):
        context.check()
    program, site, weather = _program(context), None, None
    projection = Projection(settings, context)
    if settings.deck:
        cases, deck = _from_deck(settings, projection, context)
    else:
        if not settings.sources or (has_surface_files and settings.model == "isc3"):
            context.check()
        site, weather = _site_and_weather(settings, has_surface_files, context)
        found = _Weather(weather)
        with context.gather():
            if has_surface_files:
                found = _Weather(None, *aermod.from_files(settings, context))
            elif weather and settings.model == "aermod":
                found = _Weather(weather, *aermod.from_observations(weather))
        cases, deck = (
            _from_tables(each, _land(settings, site, context), found, projection, context),
            found.deck,
        )
    for own, case in zip(each, cases, strict=True):
        check_units(own, case.odour, context)
        others = (
            names(case.setup.options.groups)
            if isinstance(case, AermodCase)
            else groups(case.sources)
        )
        checks.check_size(case, len(cases) * (1 + len(others)), context)
        checks.check_distances(case.receptors, case.sources, context)
    checks.check_sources(cases, context)
    design = read_design(settings.design, cases, context) if settings.design else None
    pollutants = list(zip(each, cases, strict=True))
    return Inputs(
        settings,
        pollutants,
        design,
        site,
        weather,
        deck,
        context.scheduler,
        program,
        context.wants_report,
    )


@dataclass(frozen=True)
class _Weather:
    """Observations, AERMOD's hours, or those made from the observations."""

    observed: "weather_study.Inputs | None"
    record: Record | None = None
    deck: DeckParts | None = None

    @property
    def station(self) -> tuple[float | None, float | None]:
        found = self.record.surface if self.record else self.observed and self.observed.station
        return (found.latitude, found.longitude) if found else (None, None)


def _from_deck(
    settings: Settings, projection: Projection, context: Context
) -> tuple[list[Case], DeckParts | None]:
    """A deck's winds are turned only as it says itself."""
    from airshed.dispersion.inputs.deck.load import load_deck

    case, deck = load_deck(settings, context)
    check_design_values(settings, case.pollutant, context)
    placement, options = (
        projection.settle(case.sources["x_m", "y_m"].to_numpy()),
        case.setup.options,
    )
    km = checks.station_distance_km(placement, (options.latitude, options.longitude), context)
    return [replace(case, placement=replace(placement, north_deg=0, station_km=km))], deck


def _from_tables(
    each: Sequence[Settings], land: str, weather: _Weather, projection: Projection, context: Context
) -> list[Case]:
    settings, tables, gases = each[0], [], []
    for own in each:
        with context.gather():
            table, gas = _sources(own, projection, context)
            tables.append(table)
            gases.append(gas)
    points, boundary = receptors.read_receptors(settings, projection, context)
    context.check()
    placement = projection.settle(pl.concat(t.frame["x_m", "y_m"] for t in tables).to_numpy())
    km = checks.station_distance_km(placement, weather.station, context)
    placement = replace(
        placement, station_km=km, north_deg=0 if settings.screening else placement.north_deg
    )
    context.check()
    cases: list[Case]
    if weather.record:
        ground, record = (
            read_ground(settings, tables, points, placement.crs, context),
            weather.record.turned(placement.north_deg),
        )
        ground.warn_of_feet(aermod.station_elevation_m(settings, weather.observed), context)
        cases = [
            aermod.build_case(own, land, table, ground, record, weather.observed, context)
            for own, table in zip(each, ground.sources, strict=True)
        ]
    else:
        cases = [
            isc3.build_case(own, land, table, points, weather.observed, placement, context)
            for own, table in zip(each, tables, strict=True)
        ]
    return [
        replace(case, gas=gas, odour=is_odour(table), placement=placement, boundary=boundary)
        for case, table, gas in zip(cases, tables, gases, strict=True)
    ]


def _sources(
    settings: Settings, projection: Projection, context: Context
) -> tuple[Table, Gas | None]:
    known = len(context.problems)
    table = sources.read_sources(settings, projection, context)
    if not settings.landfill:
        landfill.reject_collection(table, [])
    elif len(context.problems) == known:  # else the waste would miss the rejected rows
        return landfill.add_gas(table, settings.landfill, settings.pollutant, context)
    return table, None


def _names_surface_files(settings: Settings, context: Context) -> bool:
    with suppress(InputError, IndexError):
        name = context.expand(settings.weather[0].path)[0]
        return name.lower().endswith(".sfc") or is_surface(head_of(name, context))
    return False


def _program(context: Context) -> str | None:
    """Only the caller names a program: a path from the working folder, or a command."""
    if (name := context.confirm_with) is None:
        return None
    if found := shutil.which(Path(name).absolute()) or shutil.which(name):
        return str(Path(found).absolute())
    fix = _("Give --confirm-with the path of your own AERMOD executable.")
    context.problems.append(Problem(_("This is not a program that can be run."), fix, name))
    return None


def _site_and_weather(
    settings: Settings, has_surface_files: bool, context: Context
) -> "tuple[site_study.Inputs | None, weather_study.Inputs | None]":
    """Each is read with a clean slate of problems, as it stops at the first check that has any."""
    site = weather = None
    earlier = list(context.problems)
    context.problems.clear()
    with context.gather():
        if settings.site:
            from airshed.site import study as site_study

            site = site_study.load(settings.site, context)
    earlier += context.problems
    context.problems.clear()
    with context.gather():
        if settings.weather and not (settings.screening or has_surface_files):
            from airshed.weather import study as weather_study

            method = {"method": "boundary-layer"} if settings.model == "aermod" else {}
            weather = weather_study.load(settings.model_copy(update=method), context)
    context.problems[:0] = earlier
    return site, weather


def _land(settings: Settings, site: "site_study.Inputs | None", context: Context) -> str:
    found = site.land if site else None
    if settings.land != "auto":
        if found and settings.land and found != settings.land:
            context.warn(
                _("The study's choice of land is used, although the site test gives the other.")
            )
        return settings.land or "rural"
    if site and not found:
        fix = _('Give land cover for the whole circle, or set land to "rural" or "urban".')
        context.problem(_("The [site] data cannot decide between urban and rural."), fix)
    return found or "rural"
