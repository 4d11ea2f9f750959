"""What a kind expects of a table's columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

ColumnType = Literal["text", "number", "integer", "boolean", "date", "time", "instant", "moment"]

DTYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "number": pl.Float64(),
    "integer": pl.Int64(),
    "boolean": pl.Boolean(),
    "date": pl.Date(),
    "time": pl.Datetime("us"),
    "instant": pl.Datetime("us", "UTC"),
    "moment": pl.Datetime("us"),
}

_SUFFIX = re.compile(
    r"(?<!_per)(?:_(?:[kcm]?m[23]?|ft[23]?|ha|[kmu]?g|t|lb|l|gal|s|h|k|c|f|pct|pp[mb]|deg|kt|mph|kw"
    r"|hp|[kh]pa|bar|psi|fnu|tenths|oktas))+$"
)
_SYMBOLS = {"l": "L", "k": "K", "c": "°C", "f": "°F", "pct": "%", "kt": "knot", "kw": "kW"}
_SYMBOLS |= {"kpa": "kPa", "hpa": "hPa", "fnu": "FNU"}


@dataclass(frozen=True)
class Column:
    """One expected column.

    A `time` is a clock reading as written; an `instant` is turned into UTC, so it needs an offset
    in the cell or a `time_zone` setting. A `moment` is an instant where the cells or the settings
    give a zone, and else a time. An `optional` column may be absent or have blank cells;
    with `blank` alone it must be there. Blanks become `default`, which is null unless given.
    `choices` lists the allowed words, or maps each allowed word to the value that it stands for.
    "5 %" reads as 5 in a column whose name ends in `_pct`, and as 0.05 in a `fraction`.

    A number's `unit` is by default the one that ends its name, as in `rate_g_s`. Any other unit
    that the file states is converted to it, or refused. `equivalents` gives units of another
    dimension, each as a multiple of ours. A `summed` column is added up or used as weights, so its
    table is searched for totals, repeats and several years. With `below`, "<0.5" reads as 0.5 and
    sets the boolean column of that name.
    """

    name: str
    type: ColumnType = "text"
    optional: bool = False
    blank: bool = False
    default: str | float | bool | None = None
    minimum: float | None = None
    maximum: float | None = None
    choices: Sequence[str] | Mapping[str, str] = field(default=(), hash=False)
    aliases: tuple[str, ...] = ()
    fraction: bool = False
    hint: str = ""  # how to mend a value that is out of range
    unit: str | None = None
    equivalents: Mapping[str, float] = field(default_factory=dict, hash=False)
    summed: bool = False
    below: str = ""

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "integer")

    @property
    def is_time(self) -> bool:
        return self.type in ("date", "time", "instant", "moment")

    @property
    def is_money(self) -> bool:
        return "cost" in self.name or "price" in self.name

    @property
    def is_needed(self) -> bool:
        """Whether every row must fill it."""
        return not (self.optional or self.blank)

    @property
    def stem(self) -> str:
        """The name without the unit that ends it."""
        return _SUFFIX.sub("", self.name) if self.is_numeric else self.name

    @property
    def own_unit(self) -> str:
        """The unit of the values; empty if they have none, or each row has its own."""
        if self.unit is not None or not self.is_numeric:
            return self.unit or ""
        if self.fraction:
            return "fraction"
        symbols = self.name[len(self.stem) + 1 :].split("_")
        return "/".join(_SYMBOLS.get(symbol, symbol) for symbol in symbols)


def header_key(header: str) -> str:
    """A header without its letter case, spacing and punctuation.

    >>> header_key(" Height (m) ")
    'height_m'
    """
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", header).lower()).strip("_")


def as_enums(words: pl.DataFrame) -> pl.DataFrame:
    """Columns of text, each as an Enum of its own words."""
    return words.cast({column.name: pl.Enum(column.unique().drop_nulls()) for column in words})
