"""A study of tables as an AERMOD case: its weather files, ground, town and NO2."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from airshed.core.context import Context
from airshed.core.errors import bad_input, listing
from airshed.core.language import _
from airshed.core.table import Table
from airshed.dispersion.inputs import ambient, rates
from airshed.dispersion.inputs.clock import Clock, clock_of
from airshed.dispersion.inputs.ground import Ground
from airshed.dispersion.inputs.readers import aermet
from airshed.dispersion.inputs.readers.lines import read_text
from airshed.dispersion.inputs.record import Record
from airshed.dispersion.inputs.sources import with_both_rates
from airshed.dispersion.model.case import AermodCase
from airshed.dispersion.model.decay import decay_per_s
from airshed.dispersion.model.hourly.no2 import UG_M3_PER_PPB, night_ozone_ug_m3
from airshed.dispersion.model.hourly.schedules import HOURLY, Schedule
from airshed.dispersion.model.hourly.setup import (
    SOURCE_DEFAULTS,
    TURBULENCE,
    DeckParts,
    Options,
    Setup,
    with_defaults,
)
from airshed.dispersion.model.sources import ALL, SOURCE_COLUMNS, groups
from airshed.dispersion.model.timeline import HOUR, Timeline
from airshed.dispersion.settings import Settings
from airshed.dispersion.settings.asked import asked_limits, asked_statistics, modelled_pollutant

if TYPE_CHECKING:
    from airshed.weather import study as weather_study


def from_files(settings: Settings, context: Context) -> tuple[Record, DeckParts]:
    """The surface and profile files, each joined in the order of their hours."""
    surfaces, profiles = (
        [name for ref in refs for name in context.expand(ref.path)]
        for refs in (settings.weather, settings.profile_file)
    )
    if not profiles:
        stems = [re.sub(r"\.\w*$", "", name) for name in surfaces]
        profiles = [
            stem + (".PFL" if context.path(f"{stem}.PFL").is_file() else ".pfl") for stem in stems
        ]
        if lacking := [name for name in profiles if not context.path(name).is_file()]:
            raise bad_input(
                _("The surface file needs its profile file."),
                _("Put it there, or name it as 'profile_file'."),
                file=lacking[0],
            )
    if len(profiles) != len(surfaces):
        raise bad_input(
            _("'profile_file' must name one file for each surface file."), file=context.study_name
        )
    pairs = [
        (read_text(a, context), read_text(b, context))
        for a, b in zip(surfaces, profiles, strict=True)
    ]
    if len(pairs) > 1:
        records = [
            _read_record(*pair, a, b) for pair, a, b in zip(pairs, surfaces, profiles, strict=True)
        ]
        order = sorted(range(len(pairs)), key=lambda index: records[index].first)
        for before, after in pairwise(order):
            if records[after].first != records[before].last + HOUR:
                message = _("Its hours do not follow those of {name}.", name=surfaces[before])
                raise bad_input(
                    message, _("Give years that follow one another."), file=surfaces[after]
                )
        pairs = [pairs[index] for index in order]
    sfc, pfl = (
        "".join(text.rstrip() + "\n" for text in texts) for texts in zip(*pairs, strict=True)
    )
    return _parts(sfc, pfl, listing(surfaces), listing(profiles))


def from_observations(weather: "weather_study.Inputs") -> tuple[Record, DeckParts]:
    """Through the files that AERMET would write, so that the deck holds just what is modelled."""
    from airshed.weather.exports import pfl_text, sfc_text

    assert weather.boundary_layer
    options, (latitude, longitude) = weather.boundary_layer.options, weather.station.place[:2]
    surface = sfc_text(
        weather.layer,
        latitude=latitude,
        longitude=longitude,
        station=weather.station.name,
        upper_air=options.upper_air.station if options.upper_air else "",
        adjust_ustar=options.adjust_ustar,
    )
    return _parts(
        surface,
        pfl_text(weather.layer),
        "weather.sfc",
        "weather.pfl",
        weather.layer["time"][0].year,
    )


def _parts(
    sfc: str, pfl: str, sfc_name: str, pfl_name: str, year: int = 2000
) -> tuple[Record, DeckParts]:
    return _read_record(sfc, pfl, sfc_name, pfl_name, year), DeckParts(
        {"weather.sfc": sfc, "weather.pfl": pfl}
    )


def _read_record(sfc: str, pfl: str, sfc_name: str, pfl_name: str, year: int = 2000) -> Record:
    surface = aermet.read_surface(sfc, sfc_name, year)
    aermet.require_sequence(
        surface, _("Give every hour, with AERMET's codes for those that are missing.")
    )
    hours = surface.hours
    return Record(
        surface,
        hours,
        aermet.read_profile(pfl, pfl_name, hours, year),
        hours["time"][0],
        hours["time"][-1],
    )


def station_elevation_m(settings: Settings, weather: "weather_study.Inputs | None") -> float | None:
    """The setting, or else what the observations state."""
    return weather.station.elevation_m if weather else settings.station_elevation_m


def build_case(
    settings: Settings,
    land: str,
    table: Table,
    ground: Ground,
    record: Record,
    weather: "weather_study.Inputs | None",
    context: Context,
) -> AermodCase:
    station_m = station_elevation_m(settings, weather)
    options = _options_of(record, station_m, settings, table.frame, ground, context)
    timeline = record.timeline(options, context)
    clock, pollutant = clock_of(timeline, settings, weather), modelled_pollutant(settings)
    table, series = rates.vary(table, settings, clock, context)
    timeline = _with_ambient(timeline, settings, clock, context)
    if not options.whole_years and (
        settings.design_values or any(limit.design_value for limit in settings.limits)
    ):
        context.warn(_("The weather is shorter than a year, so there are no design values."))
    context.check()
    frame = _with_town_and_no2(
        _on_the_ground(with_both_rates(table), options), settings, land, context
    )
    buildings = ground.downwash(frame, context)
    schedules = [Schedule(HOURLY, values) for values in series]
    return AermodCase(
        pollutant=pollutant,
        land=land,
        sources=frame.select(*SOURCE_COLUMNS, *SOURCE_DEFAULTS),
        receptors=_on_the_ground(ground.receptors, options),
        timeline=timeline,
        statistics=asked_statistics(settings, pollutant, timeline),
        limits=asked_limits(settings, timeline),
        setup=Setup(
            options, schedules, record.levels(), buildings.directions if buildings else None
        ),
        relief=ground.relief,
        buildings=buildings,
    )


def _options_of(
    record: Record,
    station_m: float | None,
    settings: Settings,
    sources: pl.DataFrame,
    ground: Ground,
    context: Context,
) -> Options:
    """The ground is level unless the tables give elevations."""
    terrain = _has_terrain(sources, ground.receptors, context)
    if station_m is None:
        elevations = pl.concat(t.frame["elevation_m"] for t in ground.sources).fill_null(0)
        station_m = round(float(elevations.to_numpy().mean()), 1)
    options, no2 = record.options(station_m), settings.no2
    if no2:
        options = replace(
            options,
            no2_method=no2.method,
            lowest_ratio=no2.lowest_ratio,
            highest_ratio=no2.highest_ratio,
        )
    usual = settings.urban_roughness_m == 1 and settings.half_life_h is None
    usual &= (
        options.no2_method != "arm2" or 0.5 <= options.lowest_ratio <= options.highest_ratio <= 0.9
    )
    usual &= not (options.adjusted_ustar and any(record.tower[name].count() for name in TURBULENCE))
    return replace(
        options,
        terrain=terrain,
        regulatory=terrain and usual,
        groups=";".join(groups(sources)),
        background_groups=ALL if settings.background else "",
    )


def _has_terrain(sources: pl.DataFrame, receptors: pl.DataFrame, context: Context) -> bool:
    given = [frame["elevation_m"] for frame in (sources, receptors)]
    if not any(column.count() for column in [*given, receptors["hill_height_m"]]):
        return False
    if any(column.null_count() for column in given):
        message = _(
            "Some places have an elevation_m, but {sources:,} sources and {receptors:,} receptors "
            "have none.",
            sources=given[0].null_count(),
            receptors=given[1].null_count(),
        )
        context.problem(message, _("Give it for all of them, or for none on level ground."))
    elif count := receptors["hill_height_m"].null_count():
        context.warn(
            _(
                "{count:,} receptors have no hill_height_m, so each is taken as the top of its "
                "own hill. Values on the slopes of higher hills may be wrong.",
                count=count,
            )
        )
    return True


def _on_the_ground(frame: pl.DataFrame, options: Options) -> pl.DataFrame:
    elevation = pl.col("elevation_m").fill_null(options.base_elevation_m)
    hills = [pl.col("hill_height_m").fill_null(elevation)] if "hill_height_m" in frame else []
    return frame.with_columns(elevation, *hills)


def _with_town_and_no2(
    sources: pl.DataFrame, settings: Settings, land: str, context: Context
) -> pl.DataFrame:
    more = {"decay_per_s": pl.lit(decay_per_s(settings.pollutant, settings.half_life_h, land))}
    if land == "urban":
        if settings.urban_population is None:
            context.problem(
                _("Urban land needs 'urban_population'."),
                _("Give that of the whole built-up area."),
            )
        more["urban_population"] = pl.lit(settings.urban_population, pl.Float64)
        more["urban_roughness_m"] = pl.lit(float(settings.urban_roughness_m))
    elif settings.urban_population:
        context.warn(_("The land is rural, so 'urban_population' is not used."))
    if settings.no2 and settings.no2.method == "olm":
        more["no2_ratio"] = pl.col("no2_ratio").fill_null(settings.no2.in_stack_ratio)
        more["olm_group"] = pl.lit(ALL if settings.no2.combine_plumes else None, pl.String)
    elif sources["no2_ratio"].count():
        context.warn(_('Only the method "olm" of [no2] uses the sources\' no2_ratio.'))
    return with_defaults(sources.with_columns(**more))


def _with_ambient(
    timeline: Timeline, settings: Settings, clock: Clock, context: Context
) -> Timeline:
    """With the background and the ozone of each hour."""
    hours, more = timeline.hours, {}
    if settings.background:
        more["background_ug_m3"] = ambient.read(
            settings.background, "ug_m3", settings, clock, context, gaps=False
        )[0]
    if (no2 := settings.no2) and no2.method == "olm":
        ozone = usual = np.full(
            hours.height, np.nan if no2.ozone_ppb is None else no2.ozone_ppb * UG_M3_PER_PPB["O3"]
        )
        if no2.ozone:
            ppb, measured = ambient.read(
                no2.ozone, "ozone_ppb", settings, clock, context, gaps=no2.ozone_ppb is not None
            )
            ozone = ppb * UG_M3_PER_PPB["O3"]
            if measured:
                more["measured_ozone_ug_m3"], given = ozone.copy(), timeline.given
                ozone[given] = night_ozone_ug_m3(
                    ozone[given], hours["obukhov_length_m"].to_numpy()[given]
                )
        more["ozone_ug_m3"] = np.where(np.isnan(ozone), usual, ozone)
    columns = {
        name: pl.Series(values).fill_nan(None).round_sig_figs(9) for name, values in more.items()
    }
    return replace(timeline, hours=hours.with_columns(**columns))
