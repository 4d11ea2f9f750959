"""What a study gives: tables, headline figures, findings and provenance."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import polars as pl

from airshed.core.blocks import Section
from airshed.core.language import N_
from airshed.core.standing import Standing as Standing
from airshed.core.version import __version__

Level = Literal["note", "warning", "exceeded", "no_data"]
STANDING_WORDS = {
    "primary": N_("primary"),
    "second-hand": N_("second-hand"),
    "unverified": N_("unverified"),
    "fitted": N_("fitted"),
    "synthetic": N_("synthetic"),
    "user": N_("given by the user"),
}


@dataclass(frozen=True)
class Headline:
    """A figure of the answer. `key` is stable and in English; `label` is for reading."""

    key: str
    label: str
    value: float | str
    unit: str = ""
    decimals: int | None = None


@dataclass(frozen=True)
class Finding:
    """Something the reader must know. `exceeded` and `no_data` fail a strict run."""

    level: Level
    message: str


@dataclass(frozen=True)
class Repeats:
    """A long `table` of text and numbers, and short frames of `keys` that hold all its text.

    Only their few words then need a look for quotes and formulas when the table is written.
    If its text is whole rows of the keys, `made_with` makes the table with other frames in their
    place. Each row of keys is then joined into a line's text only once, and keys may be Enums,
    which take far less memory, until `with_text` is called.
    """

    table: pl.DataFrame
    keys: list[pl.DataFrame]
    made_with: Callable[..., pl.DataFrame] | None = None


@dataclass(frozen=True)
class Source:
    """Where some figures came from, and how far they can be trusted."""

    citation: str
    used_for: str = ""
    standing: Standing = "primary"


@dataclass(frozen=True)
class InputFile:
    path: str
    sha256: str
    size_bytes: int


@dataclass(kw_only=True)
class Result:
    """The outcome of one study.

    A kind fills the fields down to `exports`; running the study fills the rest. `summary` is the
    answer in a sentence or two. `exports` maps a file name to the function that writes it.
    A kind may also give the `repeats` of its long tables, which are then written faster.
    """

    tables: dict[str, pl.DataFrame]
    summary: str = ""
    headline: list[Headline] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list, repr=False)
    method: list[str] = field(default_factory=list, repr=False)
    assumptions: list[str] = field(default_factory=list, repr=False)
    sources: list[Source] = field(default_factory=list, repr=False)
    exports: dict[str, Callable[[Path], None]] = field(default_factory=dict, repr=False)

    kind: str = ""
    title: str = ""
    language: str = "en"
    study: dict[str, Any] = field(default_factory=dict, repr=False)
    inputs: list[InputFile] = field(default_factory=list, repr=False)
    version: str = __version__
    repeats: list[Repeats] = field(default_factory=list, repr=False, compare=False)

    @property
    def figures(self) -> dict[str, float | str]:
        """The headline values by key."""
        return {figure.key: figure.value for figure in self.headline}

    @property
    def passed(self) -> bool:
        """No limit is exceeded and no verdict lacks data."""
        return not any(finding.level in ("exceeded", "no_data") for finding in self.findings)


def with_text(result: Result) -> Result:
    """For a program: plain text in place of Enums, and no `repeats`, as it may edit a table."""
    tables = dict(result.tables)
    for own in result.repeats:
        if own.made_with:
            table = own.made_with(*(keys.cast(pl.String) for keys in own.keys))
            tables |= {name: table for name, frame in tables.items() if frame is own.table}
    return replace(result, tables=tables, repeats=[])
