"""The layout of NONROAD's files: packets of fixed-width lines, from `/NAME/` to `/END/`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter

from airshed.core.errors import InputError, Problem, bad_input
from airshed.core.language import N_, _
from airshed.core.table import MOST_PROBLEMS_OF_A_KIND
from airshed.fleet.model.figures import Row

COPY_AGAIN = N_("Copy the file from NONROAD's DATA folder again.")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
_YEARS = {str(year): year for year in range(1900, 2100)}
_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d\d?)?", re.ASCII)


@dataclass(slots=True)
class Line:
    """One line's `text`, which `start`s somewhere in the `whole` text of a file."""

    text: str
    file: str = ""
    whole: str = ""
    start: int = 0

    @property
    def row(self) -> int:
        return self.whole.count("\n", 0, self.start) + 1

    def field(self, first: int, last: int | None = None) -> str:
        """The text in some columns, counted from 1 as the files' own headers do."""
        return self.text[first - 1 : last].strip()

    def number(self, first: int, last: int, what: str, least: float = 0) -> float:
        found = self.text[first - 1 : last].strip()
        digits = _THOUSANDS.sub("", found) if "," in found else found
        if not _NUMBER.fullmatch(digits) or not least <= (value := float(digits)) < 1e12:
            raise self.fault(
                _(
                    "Columns {first}-{last} should hold {what}, but hold '{found}'.",
                    first=first,
                    last=last,
                    what=_(what),
                    found=found,
                )
            )
        return value

    def year(self, first: int, last: int) -> int:
        if (found := self.text[first - 1 : last].strip()) not in _YEARS:
            raise self.fault(
                _(
                    "Columns {first}-{last} should hold a year, but hold '{found}'.",
                    first=first,
                    last=last,
                    found=found,
                )
            )
        return _YEARS[found]

    def fault(self, message: str, fix: str = "") -> InputError:
        return bad_input(
            message, fix or _("Keep each value in its columns."), file=self.file, row=self.row
        )


def packet(text: str, name: str, file: str, skipped: str = "") -> list[Line]:
    """The lines of one packet, but for blank ones and any that begin with the pattern `skipped`."""
    text = (text if "\n" in text else text.replace("\r", "\n")) + "\n"
    lines = [
        Line(content, file, text, line.start(1))
        for line in re.finditer(rf"(?:{skipped}.*\n)*(.*)\n?" if skipped else r"(.*)\n", text)
        if (content := line[1].rstrip())
    ]
    marks = [
        (place, mark.upper())
        for place, line in enumerate(lines)
        if "/" in line.text[:9] and (mark := line.text.lstrip()).startswith("/")
    ] + [(len(lines), "")]
    found = [place for place, (_n, mark) in enumerate(marks) if mark.startswith(f"/{name}/")]
    if len(found) != 1:
        message = (
            _(
                "The file has {count} /{name}/ packets, where one is needed.",
                count=len(found),
                name=name,
            )
            if found
            else _("The file has no /{name}/ packet.", name=name)
        )
        raise bad_input(message, _(COPY_AGAIN), file=file)
    (start, _mark), (end, closing) = marks[found[0] : found[0] + 2]
    if not closing.startswith("/END/"):
        raise bad_input(
            _("The file is cut off: /{name}/ has no /END/.", name=name), _(COPY_AGAIN), file=file
        )
    return lines[start + 1 : end]


def parsed(lines: Sequence[Line], parse: Callable[[Line], Row]) -> list[Row]:
    records: list[Row] = []
    faults: list[Problem] = []
    for line in lines:
        try:
            records.append(record := parse(line))
            record["line"] = line
        except InputError as error:
            faults += error.problems
    if faults:
        raise InputError(*faults[:MOST_PROBLEMS_OF_A_KIND])
    return records


def in_year(records: list[Row], keys: Sequence[str], year: int) -> list[Row]:
    """For each key, the latest record that is not after `year`, or else the earliest."""
    key_of = itemgetter(*keys)
    if len(set(map(key_of, records))) == len(records):
        return records
    by_key: dict[object, dict[int, Row]] = {}
    for record in records:
        years = by_key.setdefault(key_of(record), {})
        if (first := years.setdefault(record["year"], record)) is not record:
            raise record["line"].fault(
                _("This repeats row {row}.", row=first["line"].row), _("Keep one.")
            )
    return [
        years[max((y for y in years if y <= year), default=min(years))] for years in by_key.values()
    ]
