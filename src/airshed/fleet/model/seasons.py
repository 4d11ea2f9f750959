"""When each process emits, from when boats are used.

Exhaust, hot soak, running and refuelling losses follow the boating. Diurnal and permeation losses
go on every day, as in NONROAD. Spreading those evenly over the hours is our own rule. The weather
of each month then weighs them all.
"""

import calendar
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from airshed.fleet.model.figures import CLASS, KEYS
from airshed.fleet.model.fleet import Outcome
from airshed.fleet.model.rates import BASES, MONTH_DAYS, RESTING
from airshed.fleet.model.tables import long_table
from airshed.inventory.model import (
    EMISSION_KEYS,
    WEEKDAYS,
    Schedule,
    choose_groups,
    classify,
    used_keys,
)

_FLAT = {
    "weekday": pl.DataFrame({"weekday": WEEKDAYS, "share": 1 / 7}),
    "hourly": pl.DataFrame({"weekday": WEEKDAYS}).join(
        pl.DataFrame({"hour": range(24), "share": 1 / 24}), how="cross", maintain_order="left_right"
    ),
}


def groups_of(frame: pl.DataFrame, profile: pl.DataFrame) -> tuple[pl.Series, pl.DataFrame]:
    """The number of the `group` of a profile's rows that applies to each row, and those rows."""
    profile = classify(profile, used_keys(profile, KEYS), "group")[0]
    frame, chosen = choose_groups(frame.select(KEYS), profile, KEYS)
    return frame.join(chosen, on="kind", maintain_order="left")["group"], profile


def day_shares(frame: pl.DataFrame, weekday: pl.DataFrame, day: str) -> pl.Series:
    """For each row, the part of a week's boating on one `weekday` or one `weekend` day."""
    groups, profile = groups_of(frame, weekday)
    days = profile.filter(
        pl.col("weekday").is_in(WEEKDAYS[:5] if day == "weekday" else WEEKDAYS[5:])
    )
    return days.group_by("group").agg(pl.mean("share")).sort("group")["share"].gather(groups)


def emission_schedule(boating: Schedule, outcomes: Sequence[Outcome]) -> Schedule:
    """The profiles of each process, from those of the boating."""
    profiles = {"monthly": _monthly(outcomes, boating.year)}
    moving = pl.DataFrame({"process": [process for process in BASES if process not in RESTING]})
    for name in ("weekday", "hourly"):
        if name in boating.profiles:
            parts = [
                moving.join(boating.profiles[name], how="cross", maintain_order="left_right"),
                pl.DataFrame({"process": RESTING}).join(
                    _FLAT[name], how="cross", maintain_order="left_right"
                ),
            ]
            profiles[name] = pl.concat(parts, how="diagonal").drop("source", "standing")
    return replace(boating, profiles=profiles)


def _monthly(outcomes: Sequence[Outcome], year: int) -> pl.DataFrame:
    """The monthly shares of each process, keyed by no more than what tells them apart."""
    leap = np.array([calendar.monthrange(year, month)[1] for month in range(1, 13)]) / MONTH_DAYS
    lines, weights, start = [], [], 0
    for outcome in outcomes:
        groups, rates = outcome.cohorts.groups, outcome.rates
        alike = groups["season"].to_numpy()
        if len(rates.corrections) > 1:  # each region has its own climate
            alike = np.arange(groups.height)
        _seasons, first, place = np.unique(alike, return_index=True, return_inverse=True)
        by_month = rates.monthly(outcome.cohorts.boating[first])
        by_month = by_month * np.where(rates.resting, leap[:, None], 1)
        weights.append(by_month.transpose(0, 2, 1).reshape(-1, 12))
        lines.append(start + place[:, None] * len(rates.emitted) + np.arange(len(rates.emitted)))
        start += len(weights[-1])
    shares = np.concatenate(weights)
    shares[~shares.any(axis=1)] = 1  # nothing is emitted, as in a year that stays under 40 °F
    shares /= shares.sum(axis=1, keepdims=True)
    shapes = pl.DataFrame(shares.round(12), orient="row")
    first = (
        shapes.with_row_index().select(pl.first("index").over(shapes.columns))["index"].to_numpy()
    )
    frame = _fewest_keys(long_table(outcomes, (first[own] for own in lines)).drop("scc"))
    months = pl.DataFrame({"month": range(1, 13)})
    return (
        frame.select(used_keys(frame, ["region", *CLASS, *EMISSION_KEYS]))
        .join(months, how="cross", maintain_order="left_right")
        .with_columns(share=shares[frame["value"].to_numpy()].ravel())
    )


def _fewest_keys(frame: pl.DataFrame) -> pl.DataFrame:
    """With blanks for the keys on which a process's `value` does not depend."""
    for key in ("horsepower", "pollutant", "engine", "region"):
        blank = frame.with_columns(pl.lit(None, pl.String).alias(key)).unique(maintain_order=True)
        if varied := set(blank.filter(blank.drop("value").is_duplicated())["process"]):
            kept = pl.when(pl.col("process").is_in(varied)).then(key)
            blank = frame.with_columns(kept).unique(maintain_order=True)
        frame = blank
    return pl.concat(frame.partition_by("process", maintain_order=True))
