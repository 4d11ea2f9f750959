"""What a kind uses to read its inputs: files, tables, other studies, and the problems so far."""

import glob
import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import polars as pl

from airshed.core import confine, files, layer_files
from airshed.core.columns import Column
from airshed.core.errors import InputError, Problem, bad_input, choose_from, listing
from airshed.core.language import _
from airshed.core.result import Finding, InputFile, Result
from airshed.core.settings import FileOptions, TableRef
from airshed.core.table import Table

if TYPE_CHECKING:  # the readers load with the first table, and some studies have none
    from airshed.core.reading.grid import Grid
    from airshed.core.reading.tables import Others

Ref = TypeVar("Ref", bound=TableRef)


@dataclass
class Context:
    """Reads inputs relative to a study's `folder`, and hashes each one for the manifest.

    Faults are gathered, not raised, so that the user sees them all at once. Call `check` before
    any step that needs the inputs so far to be sound.
    """

    folder: Path
    study_name: str = "study.toml"
    options: FileOptions = field(default_factory=FileOptions)
    run_study: Callable[[Path | dict[str, Any]], Result] | None = None  # a file, or settings
    scheduler: str | None = None  # address of a Dask scheduler
    frames: dict[str, bytes] = field(default_factory=dict)  # the caller's, as Parquet
    confirm_with: str | None = None  # a program that the caller, never a study, names
    wants_report: bool = True  # if not, a kind may leave out its sections
    problems: list[Problem] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    inputs: dict[str, InputFile] = field(default_factory=dict)
    upstream: dict[str, Result] = field(default_factory=dict)

    def path(self, name: str) -> Path:
        """Where a name in the study points. It need not exist, and is not hashed."""
        # Unlike Path's, this leaves a name such as Excel's "~$fuel.xlsx" alone.
        path = self.folder / os.path.expanduser(name.replace("\\", "/"))  # noqa: PTH111
        confine.require_inside(path, name)
        return path

    def is_frame(self, name: str) -> bool:
        """Whether a name stands for a caller's frame, which has bytes and no path."""
        return name in self.frames

    def expand(self, pattern: str) -> list[str]:
        """The files that a name with `*` or `?` stands for, in order; any other name as it is."""
        if not set(pattern) & set("*?") or self.is_frame(pattern) or self.path(pattern).is_file():
            return [pattern]
        wild = glob.escape(pattern.replace("\\", "/")).replace("[*]", "*").replace("[?]", "?")
        names = sorted(glob.glob(os.path.expanduser(wild), root_dir=self.folder))  # noqa: PTH111, PTH207
        if not names:
            raise bad_input(
                _("No file matches."), _("Paths are relative to the study file."), file=pattern
            )
        for name in names:
            confine.require_inside(self.folder / name, pattern)
        return [Path(name).as_posix() for name in names]

    def file(self, name: str, max_bytes: int = files.MAX_FILE_BYTES) -> Path:
        """The path of an input that another library will open. Raises if it is absent."""
        if self.is_frame(name):
            raise bad_input(
                _("This setting takes a file, not a frame."), _("Name a file."), file=name
            )
        path = self.path(name)
        files.require_file(path, name, max_bytes)
        self.inputs[name] = InputFile(name, files.sha256(path), path.stat().st_size)
        return path

    def read_bytes(self, name: str, max_bytes: int = files.MAX_FILE_BYTES) -> bytes:
        data = self.frames.get(name) or files.read_bytes(self.path(name), name, max_bytes)
        self.inputs[name] = InputFile(name, hashlib.sha256(data).hexdigest(), len(data))
        return data

    def read_text(self, name: str, max_bytes: int = files.MAX_FILE_BYTES) -> str:
        """A file in a fixed format. The study's `encoding` serves only if it is not UTF-8."""
        data = self.read_bytes(name, max_bytes)
        text, encoding = files.decode(
            data, name, None if files.is_utf8(data) else self.options.encoding
        )
        if encoding == files.GUESSED and not self.options.encoding:
            self.note(files.guess_note(name, text))
        return text

    def table(self, ref: TableRef, columns: Sequence[Column], others: "Others" = "warn") -> Table:
        """Read a table. Rows with faults are left out, and an unreadable file gives no rows."""
        from airshed.core.reading.tables import empty_table, to_table

        ref = self.with_options(ref)
        name = f"{ref.study} ({ref.table})" if ref.study else ref.path
        name += f" [{ref.sheet}]" if ref.sheet else ""
        table = empty_table(name, columns)
        with self.gather():
            table, unused = to_table(self._grid(ref, columns), name, ref, columns, others)
            self.problems += table.problems
            self.findings += table.findings
            if unused and not ref.study:
                message = _("{file}: columns not used: {names}.", file=name, names=listing(unused))
                self.warn(message)
        table.problems = self.problems
        return table

    def study(self, name: str) -> Result:
        """Run another study, once. Its inputs, findings and sources join this one's."""
        if self.run_study is None:
            raise bad_input(
                _("The study '{name}' cannot be run from here.", name=name), file=self.study_name
            )
        if name not in self.upstream:
            self.upstream[name] = self.run_study(self.path(name))
        return self.upstream[name]

    def study_table(self, ref: TableRef) -> pl.DataFrame:
        """The table of another study that `ref` names."""
        tables = self.study(ref.study).tables
        if ref.table not in tables:
            fix = choose_from(ref.table, tables)
            raise bad_input(
                _("That study gives no table '{name}'.", name=ref.table), fix, file=ref.study
            )
        return tables[ref.table]

    def with_options(self, ref: Ref) -> Ref:
        """`ref`, with the study's `[files]` settings where it has none of its own."""
        return ref.model_copy(update={k: v for k, v in self.options if getattr(ref, k) is None})

    def problem(self, message: str, fix: str = "") -> None:
        """Record a fault in the study's own settings."""
        self.problems.append(Problem(message, fix, self.study_name))

    def warn(self, message: str) -> None:
        self.findings.append(Finding("warning", message))

    def note(self, message: str) -> None:
        self.findings.append(Finding("note", message))

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Keep the problems of a step that raises, and go on with the next."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def check(self) -> None:
        """Raise every problem found so far, if there is any."""
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))

    def _grid(self, ref: TableRef, columns: Sequence[Column]) -> "Grid":
        from airshed.core.reading.tables import load_frame, load_grid

        if ref.study:
            return load_frame(self.study_table(ref), ref.study, ref)
        data = self.read_bytes(ref.path.partition(layer_files.LAYER_NAME)[0])
        if layer_files.is_layer(data):
            from airshed.core.layers import layer_frame

            return load_frame(layer_frame(ref.path, self, ref.sheet, columns), ref.path, ref)
        return load_grid(data, ref.path, ref, columns)
