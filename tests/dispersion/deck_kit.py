"""Small decks, their weather, and comparisons with what EPA's program gave."""

import datetime as dt
import re
import subprocess
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import airshed
from airshed.dispersion.model.hourly import plumes

DATA = Path(__file__).with_name("aermod")
STACK = "LOCATION S POINT 0 0 0|SRCPARAM S 10 8 320 6 0.5|"
USUAL = {
    "co": "MODELOPT CONC FLAT|AVERTIME 1 24 PERIOD|POLLUTID OTHER",
    "so": STACK + "SRCGROUP ALL",
    "re": "DISCCART 300 0|DISCCART 900 -40",
    "me": "",
    "ou": "",
}
_FIXED = {
    "co": "TITLEONE A test|RUNORNOT RUN|",
    "me": "SURFFILE w.sfc|PROFFILE w.pfl|SURFDATA 99999 2021|UAIRDATA 99999 2021|PROFBASE 20|",
}
STUDY = """
kind = "dispersion"
model = "aermod"
land = "rural"
weather = "w.sfc"
sources = "sources.csv"
receptors = "receptors.csv"
"""


def deck_text(**pathways):
    """Each pathway's lines come between bars."""
    text = ""
    for name, lines in (USUAL | pathways).items():
        cards = [line.split(" ", 1) for line in (_FIXED.get(name, "") + lines).split("|") if line]
        body = "".join(f"   {card[0]:9} {''.join(card[1:])}\n" for card in cards)
        text += f"{name.upper()} STARTING\n{body}{name.upper()} FINISHED\n"
    return text


def write_weather(folder, days=None, start="2021-06-01", name="ladder_gaps", stem="w"):
    """The invented hours of `aermod/met`, repeated over any number of days."""
    for suffix in ("sfc", "pfl"):
        lines = (DATA / f"met/{name}.{suffix}").read_text().splitlines()
        found, rows = lines[: suffix == "sfc"], [line.split() for line in lines[suffix == "sfc" :]]
        by_day = [[r for r in rows if r[2] == day] for day in dict.fromkeys(r[2] for r in rows)]
        for index in range(days or len(by_day)):
            date = f"{dt.date.fromisoformat(start) + dt.timedelta(index):%y %m %d}"
            found += [" ".join([date, *row[3:]]) for row in by_day[index % len(by_day)]]
        (folder / f"{stem}.{suffix}").write_text("\n".join(found) + "\n")


def assert_same_text(ours, theirs, rel=1e-4):
    """But for the date and time in the header, and the last digits of a concentration."""
    found, expected = (
        [line.rstrip() for line in p.read_text().splitlines()] for p in (ours, theirs)
    )
    found, expected = ([x[:88] if x[:6] == "* AERM" else x for x in xs] for xs in (found, expected))
    assert list(map(len, found)) == list(map(len, expected))
    for line, other in zip(found, expected, strict=True):
        for word, wanted in zip(line.split(" "), other.split(" "), strict=True):
            assert word == wanted or (
                "." in word and float(word) == pytest.approx(float(wanted), rel=rel, abs=2e-5)
            )


def table_of(result, group):
    return (
        result.tables["receptors"]
        if group == "ALL"
        else result.tables["groups"].filter(group=group)
    )


def apart(ours, theirs):
    """Relative to each of their values, or to a millionth of the highest."""
    return abs(ours - theirs) / np.maximum(theirs, 1e-6 * theirs.max() + 1e-30)


def differences(result, folder):
    """From each value in a case's `expected.csv`."""
    expected, found = pl.read_csv(folder / "expected.csv", infer_schema_length=None), []
    expected = expected if "group" in expected else expected.with_columns(group=pl.lit("ALL"))
    for (group,), rows in expected.group_by("group"):
        table = table_of(result, group)
        for column in rows.drop("group"):
            ours, theirs = table[column.name].to_numpy(), column.to_numpy()
            if column.name.endswith("ug_m3"):
                found.append(apart(ours, theirs))
            else:
                np.testing.assert_allclose(ours, theirs, atol=0.06)
    return np.concatenate(found)


class Noise:
    """In place of the physics: a value for each hour, source and place, that any test can redo."""

    def __init__(self, scene):
        self.valid, self.x_m = scene.weather.valid, scene.receptors.x_m
        self.heights = np.array([source.height_m for source in scene.sources])

    def concentrations(self, first_hour, rates, totals=None):
        hours = first_hour + np.arange(len(rates))
        each = noise(hours, self.heights, self.x_m) * self.valid[hours, None, None]
        if totals is not None:
            totals += np.einsum("hs,hsr->sr", rates[:, 0], each)
        return rates @ each


def noise(hours, heights_m, x_m):
    """[hour, source, receptor], for 1 g/s."""
    phase = np.add.outer(
        np.add.outer(12.9898 * hours, 7.31 * np.array(heights_m)), 0.377 * np.array(x_m)
    )
    return 50 * (np.sin(phase) * 43758.5453 % 1) ** 4


def use_plain_form(monkeypatch):
    from airshed.dispersion.model.aermod.plain import PlainEngine

    monkeypatch.setattr(plumes, "make_engine", PlainEngine)


def by_the_program(result, folder, program):
    """Run it on the deck that a result exports, and read its plot files by group and column."""
    copy = result.write(folder / "out", tables_only=True) / "aermod"
    subprocess.run([program], cwd=copy, capture_output=True, check=True)
    plots = re.findall(
        r"PLOTFILE +\S+ (\S+) .*?(airshed_(\w+)_\d+_\w+\.plt)", (copy / "aermod.inp").read_text()
    )
    assert plots
    found = {}
    for group, file, statistic in plots:
        rows = [line for line in (copy / file).read_text().splitlines() if line[0] != "*"]
        values = [float(re.sub(r"(?<=\d)-", "E-", row.split()[2])) for row in rows]
        found[group, f"{statistic}_ug_m3"] = np.array(values)
    return found


def beside_the_program(folder, program, measure):
    """For each group and statistic, how the result differs from EPA's program on its `aermod/`."""
    result = airshed.run(folder / "aermod.inp")
    return [
        measure(table_of(result, group)[column].to_numpy(), theirs)
        for (group, column), theirs in by_the_program(result, folder, program).items()
    ]
