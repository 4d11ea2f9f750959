"""The stored form of a result: its manifest and CSV tables, written and read back."""

import hashlib
import io
import json
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any, cast

import polars as pl

from airshed.core.columns import DTYPES, as_enums
from airshed.core.errors import InputError, bad_input
from airshed.core.files import sha256
from airshed.core.language import _
from airshed.core.result import Finding, Headline, InputFile, Repeats, Result, Source
from airshed.core.version import RESULT_FORMAT

MANIFEST = "manifest.json"
_OWN_HASH = "manifest_sha256"

# A spreadsheet runs text that starts like a formula, so it is stored behind an apostrophe. Text
# that already starts that way gets one more, which makes the step reversible.
_FORMULA = r"^('*[=+\-@\t\r])"


def column_type(dtype: pl.DataType) -> str:
    if isinstance(dtype, pl.Datetime):
        return "instant" if dtype.time_zone else "time"
    if dtype.is_numeric():
        return "integer" if dtype.is_integer() else "number"
    return "boolean" if dtype == pl.Boolean else "date" if dtype == pl.Date else "text"


def iso_times(frame: pl.DataFrame) -> pl.DataFrame:
    """Times as ISO 8601 text; those with a zone in UTC."""
    forms = {"time": "%Y-%m-%dT%H:%M:%S%.f", "instant": "%Y-%m-%dT%H:%M:%S%.fZ"}
    kinds = {name: column_type(dtype) for name, dtype in frame.schema.items()}
    return frame.with_columns(
        pl.nth(index).cast(DTYPES[kind]).dt.to_string(forms[kind])
        for index, kind in enumerate(kinds.values())
        if kind in forms
    )


def write_table(frame: pl.DataFrame, path: Path | io.BytesIO) -> None:
    texts = [c.cast(pl.String) for c in frame if column_type(c.dtype) == "text"]
    # Every character that starts a formula sorts before "A".
    guarded = [_guard(column) for column in texts if str(column.min()) < "A"]
    headers = _guard(pl.Series(frame.columns, dtype=pl.String))
    safe = iso_times(frame).with_columns(guarded)
    safe.rename(dict(zip(frame.columns, headers, strict=True))).write_csv(path)


def write_repeats(repeats: Repeats, path: Path) -> str:
    """Write the same bytes as `write_table` would, and return their SHA-256."""
    write_table(repeats.table.clear(), header := io.BytesIO())
    make = repeats.made_with
    rows = make(*map(_joined, repeats.keys)).lazy() if make else _replaced(repeats)
    with path.open("wb") as file:
        sink = _Hashing(file)
        sink.write(header.getvalue())
        rows.sink_csv(cast(IO[bytes], sink), include_header=False, quote_style="never")
    return sink.digest.hexdigest()


def _replaced(repeats: Repeats) -> pl.LazyFrame:
    """The table with its words as they are written."""
    table, changes = repeats.table, []
    for words in (column.unique().drop_nulls() for keys in repeats.keys for column in keys):
        safe = pl.select(_written(pl.lit(words))).to_series()
        if (odd := safe != words).any():
            place = pl.nth(table.columns.index(words.name))
            changes.append(place.replace(words.filter(odd), safe.filter(odd)))
    return table.lazy().with_columns(changes)


def _joined(keys: pl.DataFrame) -> pl.DataFrame:
    """Each row as it is written, in one column. It is an Enum if the keys are."""
    cells = _written(pl.all().cast(pl.String)).fill_null("")
    lines = keys.select(pl.concat_str(cells, separator=",").alias(keys.columns[0]))
    return as_enums(lines) if keys.dtypes[0] == pl.Enum else lines


def _written(words: pl.Expr) -> pl.Expr:
    safe = words.str.replace(_FORMULA, "'$1")
    quoted = pl.lit('"') + safe.str.replace_all('"', '""', literal=True) + '"'
    return pl.when(safe.str.contains('^$|[,"\r\n]')).then(quoted).otherwise(safe)


class _Hashing(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.digest = file, hashlib.sha256()

    def write(self, data: Any) -> int:
        self.digest.update(data)
        return self.file.write(data)


def _guard(column: pl.Series) -> pl.Series:
    if not column.unique().str.contains(_FORMULA).any():
        return column
    return column.str.replace(_FORMULA, "'$1")


def summary(result: Result) -> dict[str, Any]:
    """A result without its tables' rows, ready for JSON."""
    return {
        "format": RESULT_FORMAT,
        "product": "airshed",
        "version": result.version,
        "kind": result.kind,
        "title": result.title,
        "language": result.language,
        "summary": result.summary,
        "headline": [asdict(figure) for figure in result.headline],
        "findings": [asdict(finding) for finding in result.findings],
        "method": result.method,
        "assumptions": result.assumptions,
        "sources": [asdict(source) for source in result.sources],
        "study": result.study,
        "inputs": [asdict(file) for file in result.inputs],
        "tables": {
            name: {
                "rows": frame.height,
                "columns": {column: column_type(dtype) for column, dtype in frame.schema.items()},
            }
            for name, frame in result.tables.items()
        },
    }


def write_manifest(result: Result, folder: Path, hashes: dict[str, str]) -> None:
    manifest = summary(result) | {"files": hashes}
    text = json.dumps(manifest | {_OWN_HASH: _content_hash(manifest)}, indent=2, ensure_ascii=False)
    (folder / MANIFEST).write_bytes(text.encode() + b"\n")


def is_unedited(manifest: dict[str, Any]) -> bool:
    """Whether a manifest says what it did when written. One without its own hash is believed."""
    return manifest.get(_OWN_HASH) in (None, _content_hash(manifest))


def _content_hash(manifest: dict[str, Any]) -> str:
    content = {key: value for key, value in manifest.items() if key != _OWN_HASH}
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError):
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("product") != "airshed":
        raise bad_input(
            _("This is not a result: it has no readable {file} from Airshed.", file=MANIFEST),
            _("Name a folder that `airshed run` wrote."),
            file=str(folder),
        )
    if manifest.get("format") != RESULT_FORMAT:
        raise bad_input(
            _(
                "The result has format {found}; this version reads {known}.",
                found=str(manifest.get("format")),
                known=RESULT_FORMAT,
            ),
            _("Upgrade Airshed."),
            file=str(folder),
        )
    return manifest


def read_result(folder: Path) -> Result:
    """Open a stored result. Its report's sections and its exports stay in their files."""
    manifest = read_manifest(folder)
    try:
        plain = (
            "kind",
            "title",
            "language",
            "summary",
            "method",
            "assumptions",
            "study",
            "version",
        )
        return Result(
            tables={name: _read_table(folder, name, manifest) for name in manifest["tables"]},
            headline=[Headline(**figure) for figure in manifest["headline"]],
            findings=[Finding(**finding) for finding in manifest["findings"]],
            sources=[Source(**source) for source in manifest["sources"]],
            inputs=[InputFile(**file) for file in manifest["inputs"]],
            **{key: manifest[key] for key in plain},
        )
    except InputError:
        raise
    except (KeyError, TypeError, AttributeError, pl.exceptions.PolarsError) as error:
        message = _("The manifest is damaged ({reason}).", reason=repr(error)[:80])
        raise bad_input(message, _("Run the study again."), file=str(folder / MANIFEST)) from None


def _read_table(folder: Path, name: str, manifest: dict[str, Any]) -> pl.DataFrame:
    file = f"tables/{name}.csv"
    path = folder / file
    if not path.is_file() or sha256(path) != manifest["files"][file]:
        message = _("The table is missing, or was changed after the run.")
        raise bad_input(message, _("Run the study again."), file=str(path))
    schema = {column: DTYPES[kind] for column, kind in manifest["tables"][name]["columns"].items()}
    frame = pl.read_csv(
        path.read_bytes(), has_header=False, skip_rows=1, schema=schema, raise_if_empty=False
    )
    return frame.with_columns(pl.col(pl.String).str.replace("^'" + _FORMULA[1:], "$1"))
