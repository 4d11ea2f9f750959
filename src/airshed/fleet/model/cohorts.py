"""One class of engines through the years: how many there are of each age, and what they do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from airshed.fleet.model import moves, turnover
from airshed.fleet.model.conditions import Climate
from airshed.fleet.model.exhaust import POUNDS_PER_GALLON
from airshed.fleet.model.figures import CLASS, EngineClass, Floats, engine_class
from airshed.fleet.model.rates import MONTH_DAYS, Rates

YEARS = np.arange(1900, 2101)


@dataclass(frozen=True)
class Stock:
    """One class in one year: `engines` and their total `power_hp` by group and by each of the
    `ages`, and each age's `mix` of technologies. The `electric` ones are counted apart."""

    year: int
    ages: NDArray[np.int64]
    engines: Floats
    power_hp: Floats
    mix: Floats
    electric: float = 0.0

    @property
    def model_years(self) -> NDArray[np.int64]:
        return self.year - self.ages

    def of(self, technologies: NDArray[np.bool_]) -> "Stock":
        """Only the engines of some technologies."""
        mix = self.mix * technologies
        part = mix.sum(axis=1)
        mix = np.divide(mix, part[:, None], out=mix, where=mix > 0)
        return Stock(self.year, self.ages, self.engines * part, self.power_hp * part, mix)


@dataclass(frozen=True, eq=False)
class Cohorts:
    """The engines of one class and stroke that were counted in one year, by region (`groups`)."""

    rows: pl.DataFrame
    growth: Floats  # each series' index in each year
    seasons: Floats  # each season's share in each month

    @cached_property
    def spec(self) -> EngineClass:
        return engine_class(*(self.rows[name][0] for name in CLASS))

    @cached_property
    def base_year(self) -> int:
        return int(self.rows["base_year"][0])

    @cached_property
    def groups(self) -> pl.DataFrame:
        """Each region's first row."""
        regions = self.rows["region"]
        if len(set(regions.to_list())) == len(regions):
            return self.rows
        return self.rows.filter(regions.is_first_distinct())

    @cached_property
    def hours(self) -> Floats:
        return self.groups["hours_per_year"].to_numpy()

    @cached_property
    def boating(self) -> Floats:
        """Each group's share of its boating in each month."""
        return self.seasons.take(self.groups["season"].to_numpy(), axis=0)

    @cached_property
    def stroke(self) -> str | None:
        return None if (stroke := self.rows["stroke"][0]) is None else str(stroke)

    def state_climate(self) -> Climate | None:
        """MOVES5's temperatures in the groups' states. Diesels need none."""
        if not self.spec.is_gasoline:
            return None
        states = self.groups["state"]
        return moves.climate(tuple(states if states.n_unique() > 1 else states[:1]))

    def wear(self, stock: Stock) -> Floats:
        return turnover.wear(*self._life, stock.ages)

    @cached_property
    def counted(self) -> tuple[Floats, Floats]:
        """Engines and power in the base year. Those of unknown age get EPA's age distribution."""
        return self._by_age(self._shares / self._shares.sum(axis=1, keepdims=True))

    @cached_property
    def carried(self) -> tuple[Floats, Floats]:
        """The same as NONROAD carries them forward: shares below zero are dropped, and the others
        are not scaled back to a sum of 1 (agedist.f)."""
        return self._by_age(self._shares) if self.is_strained else self.counted

    @cached_property
    def is_strained(self) -> bool:
        """Whether engines of unknown age grow too fast or too slowly for the formula for ages."""
        return bool(((self._fitted < 0).any(axis=1) & (self._placed[0][:, -1] > 0)).any())

    def mix(self, model_years: NDArray[np.int64]) -> Floats:
        """The technologies of each model year. Engines sold after the count have any stroke."""
        mix = self.spec.mix(model_years)
        if self.stroke is None:
            return mix
        counted = (model_years <= self.base_year)[:, None]
        return np.where(counted, self.spec.mix_of(self.stroke, model_years), mix)

    @property
    def overage(self) -> float:
        """The engines counted at an age by which the scrappage curve leaves none."""
        return float(self.counted[0][self._alive == 0].sum())

    @property
    def has_index(self) -> bool:
        return bool(self.growth[self._series, self.base_year - YEARS[0]].all())

    def size(self, year: int) -> Floats:
        """Each group's growth index over that of the base year."""
        index = self.growth[self._series, year - YEARS[0]]
        return np.asarray(index / self.growth[self._series, self.base_year - YEARS[0]])

    def stocks(self, years: Sequence[int]) -> Iterator[Stock]:
        """The class in each of the ascending `years`.

        After the base year, sales make up what scrappage and growth call for (NONROAD's agedist.f).
        Before it, the ages stay as they are.
        """
        ages, alive = np.arange(self._ages), self._alive
        sold = self._sold(later := max(0, years[-1] - self.base_year))
        for year in years:
            if (since := year - self.base_year) > 0:
                engines, power = sold[:, :, later - since :][:, :, : len(ages)] * alive
            else:
                engines, power = np.stack(self.counted) * self.size(year)[:, None]
            yield Stock(year, ages, engines, power, self.mix(year - ages))

    def _sold(self, later: int) -> Floats:
        """The engines and power that were sold, by group and model year, from the newest back.

        That is `later` years after the base year. By our own rule, any engines that had outlived
        the scrappage curve are left out.
        """
        total, total_hp = (counted.sum(axis=1) for counted in self.counted)
        alive, sold = self._alive, np.zeros((2, len(total), later + self._ages))
        np.divide(self.carried, alive, out=sold[:, :, later:], where=alive > 0)
        index = self.growth[self._series, self.base_year - YEARS[0] :].T
        wanted, engines, older = total * (index[: later + 1] / index[0]), sold[0], alive[:, 1:]
        for new in reversed(range(later)):
            left = np.einsum("ga,ga->g", engines[:, new + 1 : new + self._ages], older)
            np.maximum(0, wanted[later - new] - left, out=engines[:, new])
        mean_hp = np.divide(total_hp, total, out=np.zeros_like(total), where=total > 0)
        sold[1, :, :later] = engines[:, :later] * mean_hp[:, None]
        return sold

    def amounts(self, stock: Stock) -> dict[str, Floats]:
        """A year's amount of each basis of the rates, by group and age (NONROAD's clcems.f).

        Work is power × load factor × hours, and fuel is work × pounds per hp-h / pounds a gallon.
        """
        work = stock.power_hp * self.spec.engine["load_factor"] * self.hours[:, None]
        pounds = np.einsum("at,t->a", stock.mix, self.spec.column("fuel_lb_hph"))
        return {
            "hp-h": work,
            "day": stock.engines * MONTH_DAYS.sum(),
            "h": stock.engines * self.hours[:, None],
            "gal": work * pounds / POUNDS_PER_GALLON[self.spec.engine["fuel"]],
        }

    def uncorrected_tonnes(self, stock: Stock, rates: Rates) -> Floats:
        """Σ amount × (rate when new + wear × what wear adds), over the ages of each group."""
        amounts = self.amounts(stock)
        new, added = rates.by_model_year(stock.model_years, stock.mix)
        grams = np.einsum("ga,ae->ge", amounts["hp-h"] * self.wear(stock), added)
        for basis, columns in rates.by_basis.items():
            grams[:, columns] += np.einsum("ga,ae->ge", amounts[basis], new[:, columns])
        return np.asarray(grams / 1e6)

    @cached_property
    def _series(self) -> NDArray[np.int64]:
        return self.groups["growth_series"].to_numpy()

    @cached_property
    def _age(self) -> NDArray[np.int64]:
        """Each row's age, or -1 where it is not known."""
        age = np.maximum(0, self.base_year - self.rows["model_year"].to_numpy())
        return np.asarray(np.nan_to_num(age, nan=-1), np.int64)

    @cached_property
    def _ages(self) -> int:
        return max(turnover.AGES, int(self._age.max()) + 1)

    @cached_property
    def _life(self) -> tuple[Floats, float, Floats]:
        return self.groups["median_life_h"].to_numpy(), self.spec.engine["load_factor"], self.hours

    @cached_property
    def _median_years(self) -> NDArray[np.float32]:
        return turnover.median_life_years(*self._life)

    @cached_property
    def _alive(self) -> Floats:
        return turnover.surviving(self._median_years, self._ages)

    @cached_property
    def _fitted(self) -> Floats:
        growth = self.size(self.base_year + 1) - 1
        return turnover.age_shares(self._alive, self._median_years, growth)

    @cached_property
    def _shares(self) -> Floats:
        """By our own rule, a known stroke weighs each age by that stroke's part of its sales."""
        shares = np.maximum(0, self._fitted)
        if self.stroke is None:
            return shares
        model_years = self.base_year - np.arange(self._ages)
        likely = shares * (self.spec.mix(model_years) * self.spec.of_stroke(self.stroke)).sum(
            axis=1
        )
        part = likely.sum(axis=1, keepdims=True) / shares.sum(axis=1, keepdims=True)
        return np.asarray(np.divide(likely, part, out=shares, where=part > 0))

    @cached_property
    def _placed(self) -> tuple[Floats, Floats]:
        """Engines and power by group and age, with those of unknown age in a last column."""
        regions = self.groups["region"]
        place = np.arange(len(regions))
        if self.rows.height > len(regions):
            place = self.rows["region"].replace_strict(regions, place).to_numpy()
        engines, sums = self.rows["engines"].to_numpy(), np.zeros((2, len(regions), self._ages + 1))
        np.add.at(sums[0], (place, self._age), engines)
        np.add.at(sums[1], (place, self._age), engines * self.rows["mean_hp"].to_numpy())
        return sums[0], sums[1]

    def _by_age(self, shares: Floats) -> tuple[Floats, Floats]:
        engines, power = (sums[:, :-1] + sums[:, -1:] * shares for sums in self._placed)
        return engines, power
