"""Whole decks against EPA's AERMOD 24142: its stored results, and the program itself."""

import re
import shutil
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from dispersion import deck_kit
from dispersion.random_decks import RandomDeck

import airshed
from airshed.dispersion.model.aermod.fast import FastEngine
from airshed.dispersion.model.aermod.plain import PlainEngine
from airshed.dispersion.model.aermod.scene import Receptors
from airshed.dispersion.model.agreement import differences
from airshed.dispersion.model.hourly import plumes

AREAS = {13, 14, 15, 18, 20, 29, 44, "user-adelaide-roads", "user-cincinnati-lines"}
HILLS_OR_BUILDINGS = {16, 17, *range(22, 28), 42, 43}
MISSED = pytest.mark.xfail(strict=True, reason="the program stops its integral over an area at 1 %")
CASES = (*range(1, 35), *range(40, 51))
DECKS = (
    *("epa-aertest", "epa-capped", "epa-flatelev", "epa-multurb", "epa-no2-arm2"),
    *("user-adelaide-roads", "user-aermod-view", "user-broomfield", "user-cincinnati-lines"),
)


def tolerance(name):
    return 0.01 if name in AREAS else 0.005 if name in (*HILLS_OR_BUILDINGS, *DECKS) else 0.002


def assert_agrees(folder, relative):
    apart = deck_kit.differences(airshed.run(folder / "aermod.inp"), folder)
    share = (apart <= relative).mean()
    print(
        f"{folder.name}: {share:.2%} of {apart.size} within {relative:.1%}; worst {apart.max():.2%}"
    )
    assert share >= 0.995


@pytest.mark.parametrize("number", [28, 30, 32, 33, 34])
def test_calms_groups_background_and_no2_in_the_plain_form(number, monkeypatch):
    deck_kit.use_plain_form(monkeypatch)
    (folder,) = deck_kit.DATA.glob(f"cases/{number}-*")
    assert deck_kit.differences(airshed.run(folder / "aermod.inp"), folder).max() < 1e-4


def apart_by_group(result, path):
    """As a confirming run measures it: against no less than a thousandth of the highest value."""
    expected = pl.read_csv(path, infer_schema_length=None)
    return {
        group: np.concatenate(
            [
                differences(deck_kit.table_of(result, group)[c.name].to_numpy(), c.to_numpy())
                for c in rows.select("^.*ug_m3$")
            ]
        )
        for (group,), rows in expected.group_by("group")
    }


def test_areas_among_slopes_and_other_corners():
    folder = deck_kit.DATA / "cases/slopes"
    apart = apart_by_group(airshed.run(folder / "aermod.inp"), folder / "expected.csv")
    *others, worst = np.sort(np.r_[apart["ROUND"], apart["YARD"]])
    assert others[-1] < 0.01
    assert worst < 0.015  # on a cliff at the plume's edge, where the program's integral is loose
    assert max(apart["HOT"].max(), apart["LOW"].max()) < 0.002


@pytest.mark.parametrize(("case", "said"), [("slopes", True), ("32-arm2", False)])
def test_a_result_with_areas_says_how_the_program_can_differ(case, said):
    findings = airshed.run(deck_kit.DATA / "cases" / case / "aermod.inp").findings
    assert any("in short pieces" in finding.message for finding in findings) == said


def test_hourly_emissions():
    assert_agrees(deck_kit.DATA / "cases/29-houremis", tolerance(29))


def test_the_deck_with_every_source_type_is_refused(reference):
    with pytest.raises(airshed.InputError) as caught:
        airshed.check(reference / "aermod/decks/epa-allsrcs/aermod.inp")
    assert all(
        f"model {name}." in str(caught.value)
        for name in ("OPENPIT", "RLINE", "RLINEXT", "BUOYLINE")
    )


@pytest.mark.validation
@pytest.mark.parametrize(
    "number",
    [pytest.param(n, marks=[MISSED] * (n in (15, 20))) for n in CASES],
)
def test_cases(reference, number):
    (folder,) = reference.glob(f"aermod/cases/{number:02}-*")
    assert_agrees(folder, tolerance(number))


def in_pieces(deck, count=10):
    """Each LINE cut along its length, and each square AREA both ways. A group is one source."""
    for name, kind, place in re.findall(r"LOCATION +(\S+) (LINE|AREA) (.*)", deck):
        (sizes,), ends = re.findall(rf"SRCPARAM +{name} (.*)", deck), np.array(place.split(), float)
        if kind == "LINE":
            places = [np.r_[a, b] for a, b in pairwise(np.linspace(ends[:2], ends[2:4], count + 1))]
        else:
            rate, height, side = map(float, sizes.split())
            places = [ends[:2] + side / count * np.array(cell) for cell in np.ndindex(count, count)]
            sizes = f"{rate} {height} {side / count}"
        pieces = "".join(
            f"   LOCATION  {name}{n} {kind} {' '.join(map(str, at))} {ends[-1]}\n"
            f"   SRCPARAM  {name}{n} {sizes}\n"
            for n, at in enumerate(places)
        )
        deck = re.sub(rf".*(LOCATION|SRCPARAM) +{name} .*\n", "", deck)
        deck = re.sub(rf"(?m)((SRCGROUP|URBANSRC) +\S+) {name}$", rf"\1 {name}0-{name}999", deck)
        deck = deck.replace("SO STARTING\n", f"SO STARTING\n{pieces}")
    return deck


@pytest.mark.validation
@pytest.mark.parametrize("name", ["15-line", "20-urban-mixed"])
def test_the_missed_cases_agree_with_the_program_once_it_is_given_them_in_pieces(
    reference, epa, tmp_path, name
):
    """The same ground emits the same, but the program's integral over a short piece is close."""
    folder = reference / "aermod/cases" / name
    deck = (folder / "aermod.inp").read_text().replace("../../met/", "")
    (tmp_path / "aermod.inp").write_text(re.sub(".*(PLOT|POST)FILE.*\n", "", in_pieces(deck)))
    for file in reference.glob("aermod/met/ladder.*"):
        shutil.copy(file, tmp_path)
    result = airshed.run(folder / "aermod.inp")
    whole = pl.read_csv(folder / "expected.csv", infer_schema_length=None)
    ours, its_own = [], []
    pieces = deck_kit.by_the_program(airshed.run(tmp_path / "aermod.inp"), tmp_path, epa)
    for (group, column), cut in pieces.items():
        ours += [deck_kit.apart(deck_kit.table_of(result, group)[column].to_numpy(), cut)]
        its_own += [deck_kit.apart(whole.filter(group=group)[column].to_numpy(), cut)]
    shares = [(np.concatenate(apart) <= 0.01).mean() for apart in (ours, its_own)]
    print(f"{name}: within 1 % of the pieces are {shares[0]:.2%}, and {shares[1]:.2%} of EPA's own")
    assert shares[0] >= 0.995 > shares[1]


@pytest.mark.validation
def test_the_highs_and_means_of_all_cases_together(reference):
    within = []
    for number in CASES:
        (folder,) = reference.glob(f"aermod/cases/{number:02}-*")
        apart = deck_kit.differences(airshed.run(folder / "aermod.inp"), folder)
        within += list(apart <= tolerance(number))
    print(f"all cases: {np.mean(within):.2%} of {len(within)} within their tolerance")
    assert np.mean(within) >= 0.995


class Sample:
    """In place of the engine: a form of the model at some receptors, in all hours or in some."""

    def __init__(self, folder, monkeypatch, form, rows, hours=True):
        self.form, self.rows, self.hours, self.given, self.engine = form, rows, hours, {}, None
        monkeypatch.setattr(plumes, "make_engine", self.prepare)
        self.result = airshed.run(folder / "aermod.inp")
        self.hourly = np.concatenate([self.given[hour] for hour in sorted(self.given)])

    def prepare(self, scene):
        if self.engine:  # the second pass, for the sources' shares
            return FastEngine(scene)
        weather = replace(scene.weather, valid=scene.weather.valid & self.hours)
        some = Receptors(*(values[self.rows] for values in vars(scene.receptors).values()))
        self.engine = self.form(replace(scene, weather=weather, receptors=some))
        self.count = len(scene.receptors.x_m)
        return self

    def concentrations(self, first_hour, rates, totals=None):
        found = np.zeros((*rates.shape[:2], self.count))
        found[..., self.rows] = self.given[first_hour] = self.engine.concentrations(
            first_hour, rates
        )
        return found


def hours_of_highs(hourly):
    """Those of each receptor's two highest averages of 1, 3, 8 and 24 hours."""
    chosen = np.zeros(len(hourly), bool)
    for length in (1, 3, 8, 24):
        sums = hourly.reshape(-1, length, hourly[0].size).sum(1)
        chosen.reshape(-1, length)[np.argsort(sums, axis=0)[-2:]] = True
    return chosen


@pytest.mark.validation
@pytest.mark.parametrize("number", [n for n in CASES if n not in AREAS])
def test_the_plain_form_on_stacks_and_volumes(reference, monkeypatch, number):
    """Years are run at every 7th receptor. PRIME takes minutes for one, so there only highs are."""
    (folder,) = reference.glob(f"aermod/cases/{number:02}-*")
    expected = pl.read_csv(folder / "expected.csv", infer_schema_length=None)
    expected = expected if "group" in expected else expected.with_columns(group=pl.lit("ALL"))
    count = expected.height // expected["group"].n_unique()
    rows, hours = np.arange(0, count, 7 if number >= 40 else 1), True
    if number == 43:
        hours = hours_of_highs(Sample(folder, monkeypatch, FastEngine, rows).hourly)
        expected = expected.drop("high1_month_ug_m3", "mean_ug_m3")
    plain, apart = Sample(folder, monkeypatch, PlainEngine, rows, hours), []
    for (group,), theirs in expected.group_by("group"):
        for column in theirs.select("^.*ug_m3$"):
            ours = deck_kit.table_of(plain.result, group)[column.name].to_numpy()[rows]
            apart.append(abs(ours - column.to_numpy()[rows]) / (ours + 1e-20))
    if number < 28:  # these have no chemistry or background, so the channels are their groups
        every = pl.read_csv(folder / "hourly.csv", infer_schema_length=None)
        every = every if "group" in every else every.with_columns(group=pl.lit("ALL"))
        by_group = every["ug_m3"].to_numpy().reshape(every["group"].n_unique(), -1, count)
        first = every["yymmddhh"][0] % 100 - 1
        for channel, theirs in enumerate(by_group[::-1], 1):
            ours = plain.hourly[first : first + len(theirs), -channel]
            apart.append((abs(ours - theirs) / (theirs + 1e-20)).ravel())
    print(f"{folder.name}: {(apart := np.concatenate(apart)).size} within {apart.max():.1e}")
    assert apart.max() < 1e-4


@pytest.mark.validation
@pytest.mark.parametrize("name", DECKS)
def test_decks(reference, name):
    assert_agrees(reference / "aermod/decks" / name, tolerance(name))


def robust_highest(values, count=26):
    """The robust highest concentration: C(N) + (mean above it − C(N)) ln((3N − 1) / 2)."""
    top = np.sort(values)[-count:]
    return top[0] + (top[1:].mean() - top[0]) * np.log((3 * count - 1) / 2)


@pytest.mark.validation
@pytest.mark.parametrize("name", ["prairie-grass", "tracy", "bowline"])
def test_field_studies(reference, tmp_path, name):
    folder = reference / "aermod/field" / name
    out = airshed.run(folder / "aermod.inp").write(tmp_path / "out", tables_only=True)
    x, y, values, date = np.loadtxt(out / "hourly.pst", comments="*", usecols=(0, 1, 2, 8)).T
    ours = pl.DataFrame({"yymmddhh": date.astype(int), "x_m": x, "y_m": y, "ours": values})
    observed = pl.read_csv(folder / "observed.csv", infer_schema_length=None)
    observed = observed if "x_m" in observed else observed.with_columns(x_m=0, y_m="arc_m")
    paired = observed.cast({"x_m": float, "y_m": float}).join(ours, on=["yymmddhh", "x_m", "y_m"])
    seen, theirs, mine = paired["observed_ug_m3", "aermod_ug_m3", "ours"].to_numpy().T
    for label, modelled in (("Airshed", mine), ("AERMOD", theirs)):
        within = ((modelled >= seen / 2) & (modelled <= 2 * seen))[seen > 0].mean()
        print(
            f"{name}, {label}: {robust_highest(modelled) / robust_highest(seen):.3f}; "
            f"{within:.1%} of {(seen > 0).sum()}"
        )
    assert paired.height == observed.height
    assert robust_highest(mine) == pytest.approx(robust_highest(theirs), rel=0.005)


@pytest.fixture(scope="module")
def random_decks(reference, epa, tmp_path_factory):
    """The differences of 200 decks, by their tolerance."""
    found = {0.002: [], 0.005: [], 0.01: []}
    for seed in range(200):
        deck = RandomDeck(seed, tmp_path_factory.mktemp("deck"), reference / "aermod/met")
        found[deck.tolerance].append(
            np.concatenate(deck_kit.beside_the_program(deck.folder, epa, differences))
        )
    return found


@pytest.mark.validation
@pytest.mark.parametrize("relative", [0.002, 0.005, 0.01])
def test_random_decks_beside_the_program(random_decks, relative):
    apart = np.concatenate(decks := random_decks[relative])
    share = (apart <= relative).mean()
    print(f"{len(decks)} decks: {share:.2%} of {apart.size} within it; worst {apart.max():.1%}")
    assert share >= 0.995
