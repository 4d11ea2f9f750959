"""What a report says of an AERMOD run: its standing, options, weather and confirmation."""

import numpy as np
import polars as pl

from airshed.core.blocks import Facts, Section
from airshed.core.errors import listing
from airshed.core.language import _, number
from airshed.core.result import Finding
from airshed.dispersion.model.case import AermodCase
from airshed.dispersion.model.hourly.setup import VERSION, names
from airshed.dispersion.model.periods import MONTH_H
from airshed.dispersion.model.sources import ALL
from airshed.dispersion.model.timeline import HOUR
from airshed.dispersion.pages.labels import (
    WORDS,
    period_label,
    statistic_label,
    table_view,
    unit_of,
)


def findings(case: AermodCase, tables: dict[str, pl.DataFrame]) -> list[Finding]:
    scope = _(
        "These values come from Airshed's own program, not from EPA's executable. It is written "
        "to match AERMOD {version}. A regulator may ask for a confirming run: the folder aermod/ "
        "holds the deck, and --confirm-with runs your own copy on it.",
        version=VERSION,
    )
    found, timeline = [Finding("note", scope)], case.timeline
    if "area" in case.sources["type"]:
        message = _(
            "EPA's program sums an area or a line less closely. On or beside one, its values can "
            "differ from these by a few percent, and on a steep slope by more. They come closer "
            "when it is given the source in short pieces."
        )
        found.append(Finding("note", message))
    if (agreement := tables.get("confirmation")) is not None and not agreement["agrees"].all():
        apart = agreement.filter(~pl.col("agrees"))
        message = _(
            "EPA's program, version {version}, differs by more than 1 % in: {names}. Rely on its "
            "values, not on these.",
            version=apart["aermod_version"][0],
            names=listing(
                f"{name} ({group})" for group, name in apart.select("group", "statistic").rows()
            ),
        )
        found.append(Finding("warning", message))
    if any(s.by_year for s in case.valued) and (
        rest := int(timeline.given[timeline.whole_years[-1].stop :].sum())
    ):
        message = _(
            "The last {count:,} hours are less than a year, and are left out of the means over "
            "years, as in AERMOD.",
            count=rest,
        )
        found.append(Finding("warning", message))
    last = int(np.flatnonzero(timeline.given)[-1]) + 1
    closed = {MONTH_H: bool(timeline.months) and timeline.months[-1].stop == last}
    if periods := {
        s.period: None
        for s in case.statistics
        if s.hours and not closed.get(s.hours, last % s.hours == 0)
    }:
        message = _(
            "The weather ends within a period of {periods}, which is left out, as in AERMOD.",
            periods=listing(map(period_label, periods)),
        )
        found.append(Finding("note", message))
    return found


def sections(case: AermodCase, tables: dict[str, pl.DataFrame]) -> list[Section]:
    labels = pl.col("statistic").replace({s.name: statistic_label(s) for s in case.statistics})
    found = []
    if "years" in tables:
        frame = tables["years"].filter(group=ALL).drop("group").with_columns(labels)
        note = _(
            "A year is counted from the weather's first hour, and named for that in which it "
            "starts."
        )
        view = table_view(
            frame,
            _("The years that are averaged, at the highest receptor"),
            note,
            ug_m3=unit_of(case),
        )
        found.append(Section(_("Year by year"), [view]))
    found.append(
        Section(
            _("Model and weather"),
            [Facts(_options(case), _("Options")), Facts(_weather(case), _("Weather"))],
        )
    )
    if (agreement := tables.get("confirmation")) is not None:
        caption = _(
            "The highest values beside those of EPA's program, version {version}",
            version=agreement["aermod_version"][0],
        )
        note = _(
            "Differences are over all receptors. Below a thousandth of the highest value, they "
            "are measured against that thousandth. Percentiles and periods under an hour are not "
            "AERMOD's, and are not compared."
        )
        frame = agreement.drop("agrees", "aermod_version").with_columns(labels)
        found.append(
            Section(
                _("Confirming run"), [table_view(frame, caption, note, ug_m3=_("Airshed (µg/m³)"))]
            )
        )
    return found


def _options(case: AermodCase) -> list[tuple[str, str]]:
    options, downwash = case.setup.options, case.setup.downwash
    urban = case.sources["urban_population"].count()
    stacks = 0 if downwash is None else downwash.filter(pl.col("height_m") > 0)["source"].n_unique()
    rows = [
        (_("Model"), _("AERMOD {version}, as written anew in Airshed", version=VERSION)),
        (_("Regulatory defaults (DFAULT)"), _yes(options.regulatory)),
        (_("Terrain"), _("elevations and hill heights") if options.terrain else _("level ground")),
        (_("Land"), _(WORDS[case.land])),
        (_("Urban sources"), f"{urban} / {case.sources.height}"),
        (_("Stacks with building downwash"), str(stacks)),
        (_("Stack-tip downwash"), _yes(options.tip_downwash)),
    ]
    if options.no2_method != "none":
        rows.append((_("NO2 from NOx"), options.no2_method.upper()))
    if constant := {
        period_label(s.period): s.background_ug_m3
        for s in case.statistics
        if s.background_ug_m3 is not None
    }:
        text = "; ".join(
            _("{value:g} µg/m³ over {period}", value=v, period=p) for p, v in constant.items()
        )
        rows.append((_("Background"), text))
    if "background_ug_m3" in case.timeline.hours:
        values = case.timeline.hours.filter("valid")["background_ug_m3"].to_numpy()
        text = _(
            "{low:n} to {high:n} µg/m³, in the groups: {names}",
            low=float(values.min()),
            high=float(values.max()),
            names=listing(names(options.background_groups)) or "–",
        )
        rows.append((_("Hourly background"), text))
    return rows


def _weather(case: AermodCase) -> list[tuple[str, str]]:
    options, hours = case.setup.options, case.timeline.hours.filter("given")
    starts, tower = hours["time"] - HOUR, case.setup.tower

    def share(flag: str) -> str:
        count = int((hours["flag"] == flag).sum())
        return _("{count:,} ({share:.1%})", count=count, share=count / hours.height)

    rows = [
        (
            _("Days"),
            _("{first} to {last}", first=starts[0].date(), last=starts[-1].date()),
        ),
        (_("Hours modelled"), share("ok")),
        (_("Calm hours"), share("calm")),
        (_("Missing hours"), share("missing")),
        (_("Surface station in the file"), options.station),
        (_("Upper-air station"), options.upper_air_station),
        (_("Base of the profiles (PROFBASE, m)"), number(options.base_elevation_m, 1)),
        (
            _("Measured levels"),
            str(1 if tower is None else tower["hour"].unique_counts().to_numpy().max()),
        ),
        (_("AERMET version in the file"), options.aermet_version),
        (_("Adjusted friction velocity (ADJ_U*)"), _yes(options.adjusted_ustar)),
    ]
    if (km := case.placement.station_km) is not None:
        rows.insert(5, (_("Distance from the sources (km)"), number(km, 1)))
    if options.latitude is not None and options.longitude is not None:
        rows.insert(
            5,
            (
                _("Latitude and longitude"),
                f"{number(options.latitude, 3)}; {number(options.longitude, 3)}",
            ),
        )
    return [row for row in rows if row[1] not in ("", "99999")]


def _yes(truth: bool) -> str:
    return _("yes") if truth else _("no")


def method(case: AermodCase) -> list[str]:
    options = case.setup.options
    found = [
        _(
            "Concentrations follow the equations of AERMOD: stable and convective plumes in "
            "profiles of wind and turbulence, penetration of the mixed layer, meander, terrain, "
            "the urban night-time layer and PRIME building downwash. Areas are integrated more "
            "closely than by EPA's program."
        ),
        _(
            "Averages are fixed blocks from midnight. Calm and missing hours add nothing; a "
            "block's sum is divided by its valid hours, but by no less than 75 % of its length. "
            "Means and percentiles are over valid hours. Times are local standard time, at the "
            "end of the period."
        ),
    ]
    if options.no2_method == "arm2":
        found.append(
            _(
                "NO2 is NOx times the ratio of ARM2, which falls as the NOx of all sources rises, "
                "and lies from {low:g} to {high:g}.",
                low=options.lowest_ratio,
                high=options.highest_ratio,
            )
        )
    elif options.no2_method == "olm":
        found.append(
            _(
                "By OLM, NO2 is that emitted plus what the hour's ozone can make, up to {high:g} "
                "times the NOx.",
                high=options.highest_ratio,
            )
        )
    for s in case.valued:
        figures = {"statistic": statistic_label(s), "rank": s.rank, "years": options.whole_years}
        if s.by_year and s.hours and s.is_peak:
            found.append(
                _(
                    "{statistic}: each day's highest value is ranked within its year, and rank "
                    "{rank} is averaged over the years ({years}).",
                    **figures,
                )
            )
        elif s.design_value and s.hours:
            found.append(
                _(
                    "{statistic}: rank {rank} in the whole record, one past its number of years.",
                    **figures,
                )
            )
    return found
