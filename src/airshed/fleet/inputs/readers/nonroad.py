"""Reads populations, growth and county water areas from a NONROAD DATA folder."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import polars as pl

from airshed.core.context import Context
from airshed.core.errors import InputError, bad_input
from airshed.core.files import decode
from airshed.core.language import N_, _
from airshed.fleet.inputs.readers.packets import COPY_AGAIN, Line, in_year, packet, parsed
from airshed.fleet.model.figures import CLASSES, Row, rows

MAX_BYTES = 100_000_000

_BOATS = "2282"  # the start of their source classification codes
_NATION = "00000"
_SUM_TOLERANCE = 0.001
_CLASS_COLUMNS = slice(17, 102)
# Only a sound line of other equipment is passed over, so that a damaged boat's is refused.
_OTHER_EQUIPMENT = rf".{{16}} (?!{_BOATS})[0-9]{{10}} "


def parse_population(text: str, file: str, state: Row, year: int) -> list[Row]:
    """A state's engines by type and power class."""
    whole = f"{state['fips']}000"

    def parse(line: Line) -> Row:
        try:
            own = _engine_class(line.text[_CLASS_COLUMNS])
        except InputError as error:
            raise line.fault(error.problems[0].message, error.problems[0].fix) from None
        if line.field(1, 11) != whole:
            message = _(
                "'{code}' is not the whole of {state}.", code=line.field(1, 11), state=state["name"]
            )
            raise line.fault(message, _("Give counties' engines in a `population` table."))
        if len(line.text) < 122 or line.field(103, 105) or line.field(123, 123):
            raise line.fault(_("The population should end in column 122."))
        engines = line.number(106, 122, N_("a population"))
        return {"region": state["state"], "year": line.year(13, 16), "engines": engines, **own}

    if not (boats := packet(text, "POPULATION", file, _OTHER_EQUIPMENT)):
        raise bad_input(_("The file has no recreational marine engines."), _(COPY_AGAIN), file=file)
    return in_year(parsed(boats, parse), ["engine", "horsepower"], year)


@lru_cache(maxsize=256)
def _engine_class(columns: str) -> Row:
    """The part of a line that is the same in every state's file."""
    line = Line(" " * _CLASS_COLUMNS.start + columns)
    engines = {row["scc"]: row["engine"] for row in rows("engines")}
    if (scc := line.field(18, 27)) not in engines:
        raise line.fault(_("'{scc}' is not a boat engine that EPA has figures for.", scc=scc))
    low, high = line.number(70, 74, N_("a horsepower")), line.number(76, 80, N_("a horsepower"))
    if (label := f"{low:g}-{high:g}") not in CLASSES:
        raise line.fault(_("{label} hp is not one of NONROAD's power classes.", label=label))
    mean_hp = line.number(82, 86, N_("a horsepower")) if line.field(82, 86) else (low + high) / 2
    if not low <= mean_hp <= high:
        raise line.fault(
            _(
                "The mean of {mean:g} hp is outside its class, {label}.",
                mean=mean_hp,
                label=label,
            )
        )
    if (curve := line.field(93, 102)).upper() != "DEFAULT":
        raise line.fault(
            _("The scrappage curve is '{curve}'.", curve=curve), _("Only DEFAULT can be used.")
        )
    life_h = line.number(88, 92, N_("a life in hours"), least=1)
    return {
        "engine": engines[scc],
        "horsepower": label,
        "mean_hp": mean_hp,
        "median_life_h": life_h,
    }


def parse_water(text: str, file: str, state: Row, indicator: str, year: int) -> list[Row]:
    """Each county's `share` of a state's navigable water."""

    def parse(line: Line) -> Row:
        fips = line.text[5:15].strip()
        if line.text[:5].strip() != indicator or fips[:-3] != state["fips"] or not fips.isdecimal():
            raise line.fault(
                _(
                    "This is not the {code} area of a county in {state}.",
                    code=indicator,
                    state=state["name"],
                )
            )
        name = line.text[45:].strip().partition("  ")[0]
        return {
            "fips": fips,
            "area": f"{name} ({fips})" if name else fips,
            "year": line.year(16, 20),
            "km2": line.number(21, 40, N_("an area")),
        }

    records = in_year(parsed(packet(text, "INDICATORS", file), parse), ["fips"], year)
    counties = [record for record in records if not record["fips"].endswith("000")]
    stated = sum(record["km2"] for record in records if record["fips"].endswith("000"))
    total = math.fsum(own["km2"] for own in counties)
    if not total or abs(total - stated) > _SUM_TOLERANCE * stated:
        message = _(
            "The counties have {total:g} km² of water, but the state has {stated:g}.",
            total=total,
            stated=stated,
        )
        raise bad_input(message, _("Put back the missing lines, or mend the state's."), file=file)
    for own in counties:
        own["share"] = own["km2"] / total
    return counties


def parse_growth(text: str, file: str, states: Sequence[Row]) -> list[Row]:
    """The growth index of each state and engine type: the state's own, or else the nation's."""

    def indicator(line: Line) -> Row:
        return {"fips": line.field(1, 5), "code": line.field(7, 10), "scc": line.field(12, 21)}

    def point(line: Line) -> Row:
        code, between = line.field(17, 20), line.field(21, 25) + line.field(46, 46)
        if between or not (code.isascii() and code.isalnum()):
            raise line.fault(_("Columns 17-20 should hold a code, and 26-45 its index."))
        return {
            "fips": line.field(1, 10),
            "code": code,
            "year": line.year(11, 15),
            "index": line.number(26, 45, N_("a growth index"), least=1e-9 * (code in codes)),
        }

    lines = [line for line in packet(text, "INDICATORS", file) if _BOATS in line.text[:25]]
    for line in lines:
        if line.text[21:43].upper().split() != ["0", "9999", "ALL"]:
            fix = _("Give one indicator for 0 to 9999 hp and ALL technologies.")
            raise line.fault(_("Growth by power or by technology cannot be used."), fix)
    indicators = parsed(lines, indicator)
    codes = {record["code"] for record in indicators}
    points = [p for p in parsed(packet(text, "GROWTH", file), point) if p["code"] in codes]
    for record in (*indicators, *points):
        if not re.fullmatch(r"\d\d000", record["fips"]):
            raise record["line"].fault(_("Growth must be that of a state or of the nation."))
    in_year(points, ["fips", "code"], 0)  # refuses a repeated year
    by_source = {(record["fips"], record["scc"]): record["code"] for record in indicators}
    series: dict[tuple[str, str | None], list[Row]] = {}
    for record in points:
        series.setdefault((record["fips"], record["code"]), []).append(record)

    def series_of(state: Row, scc: str) -> list[Row]:
        places = f"{state['fips']}000", _NATION
        wanted = ((place, scc[:n].ljust(10, "0")) for place in places for n in (10, 7, 4))
        code = next((by_source[key] for key in wanted if key in by_source), None)
        found = series.get((places[0], code)) or series.get((_NATION, code), [])
        if len(found) < 2:
            message = _(
                "There is no growth for {scc} in {state}: it needs two years at least.",
                scc=scc,
                state=state["name"],
            )
            raise bad_input(message, _(COPY_AGAIN), file=file)
        return found

    return [
        {"region": state["state"], "engine": engine["engine"]} | record
        for state in states
        for engine in rows("engines")
        for record in series_of(state, engine["scc"])
    ]


@dataclass(frozen=True)
class Folder:
    """A DATA folder, whose file names may be in any letter case."""

    name: str
    context: Context
    _inner: dict[str, tuple[str, Path]] = field(default_factory=dict)

    def population(self, states: Sequence[Row], year: int) -> pl.DataFrame:
        records = []
        for state in states:
            with self.context.gather():
                records += parse_population(
                    *self._read("POP", f"{state['state']}.POP"), state, year
                )
        columns = ["region", "engine", "horsepower", "year", "engines", "mean_hp", "median_life_h"]
        return _frame(records, columns).rename({"year": "base_year"})

    def allocation(self, states: Sequence[Row], year: int) -> pl.DataFrame:
        """`region`, `area`, `engine` and `share`."""
        found: dict[str, list[Any]] = {"region": [], "area": [], "engine": [], "share": []}
        for state in states:
            names: dict[str, str] = {}
            for water in ("WOB", "WIB"):
                with self.context.gather():
                    source = self._read("ALLOCATE", f"{state['state']}_{water}.ALO")
                    counties = parse_water(*source, state, water, year)
                    areas = [names.setdefault(own["fips"], own["area"]) for own in counties]
                    for engine in (row for row in rows("engines") if row["water"] == water):
                        found["region"] += [state["state"]] * len(areas)
                        found["area"] += areas
                        found["engine"] += [engine["engine"]] * len(areas)
                        found["share"] += [own["share"] for own in counties]
        return pl.DataFrame(found)

    def growth(self, states: Sequence[Row]) -> pl.DataFrame:
        records = []
        with self.context.gather():
            records = parse_growth(*self._read("GROWTH", "NATION.GRW"), states)
        return _frame(records, ["region", "engine", "year", "index"])

    def _read(self, folder: str, file: str) -> tuple[str, str]:
        if folder not in self._inner:
            inner = f"{self.name}/{_spelt(self.context.path(self.name), folder)}"
            self._inner[folder] = inner, self.context.path(inner)
        inner, path = self._inner[folder]
        name = f"{inner}/{_spelt(path, file)}"
        data = self.context.read_bytes(name, MAX_BYTES)
        try:
            return decode(data, name).text, name
        except InputError:  # the study's `encoding` is that of its tables, so it comes last
            return decode(data, name, self.context.options.encoding).text, name


def open_folder(name: str, context: Context) -> Folder:
    """The DATA folder itself, also when the study names the folder above it."""
    name = name.rstrip("/\\") or name
    for folder in (name, f"{name}/{_spelt(context.path(name), 'DATA')}"):
        if (context.path(folder) / _spelt(context.path(folder), "POP")).is_dir():
            return Folder(folder, context)
    found = (
        _("This folder has no POP folder.")
        if context.path(name).is_dir()
        else _("There is no such folder.")
    )
    raise bad_input(found, _("Name NONROAD's DATA folder, relative to the study file."), file=name)


def _spelt(folder: Path, name: str) -> str:
    if (folder / name).exists() or not folder.is_dir():
        return name
    return min((p.name for p in folder.iterdir() if p.name.upper() == name), default=name)


def _frame(records: list[Row], columns: list[str]) -> pl.DataFrame:
    return pl.DataFrame({column: [record[column] for record in records] for column in columns})
