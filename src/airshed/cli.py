"""The `airshed` command: arguments in, one call, text out. Heavy libraries load only when used."""

import atexit
import gc
import json
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

import airshed
from airshed import kinds
from airshed.core.errors import InputError, bad_input
from airshed.core.language import use_language

MISSED, BAD_INPUT, STRICT_FAILURE = 1, 2, 3

app = typer.Typer(
    help="From activity to emissions, concentrations and verdicts, with every number's source.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Study = Annotated[
    str, typer.Argument(help="A study file or its folder, an AERMOD deck, or an example's name.")
]
Language = Annotated[str | None, typer.Option(help="The language of reports and errors: en or fr.")]
Folder = Annotated[Path, typer.Argument(help="A folder that `airshed run` wrote.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"airshed {airshed.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    pass


@app.command()
def examples() -> None:
    """List the ready studies."""
    found = airshed.examples()
    for name, title in found.items():
        print(f"{name:<{max(map(len, found))}}  {title}")


@app.command()
def new(
    example: Annotated[str, typer.Argument(help="A name from `airshed examples`.")],
    folder: Annotated[Path, typer.Argument(help="A new or empty folder.")],
) -> None:
    """Copy an example, to edit."""
    print(f"Edit {airshed.new(example, folder)} and its tables, then: airshed run {folder}")


@app.command()
def check(study: Study, lang: Language = None) -> None:
    """Read the inputs and list every problem; calculate nothing."""
    from airshed.report.terminal import finding_lines

    sys.stderr.write(finding_lines(airshed.check(study, language=lang)))
    print("The inputs are sound.")


@app.command()
def run(
    study: Study,
    out: Annotated[
        Path | None, typer.Option(help="The result's folder. Default: out/ and the study's name.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 3 on an exceeded limit or missing data.")
    ] = False,
    lang: Language = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Spread the work over Dask workers.")
    ] = None,
    tables_only: Annotated[
        bool, typer.Option("--tables-only", help="Write no report and no workbook.")
    ] = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="Print the notes too.")] = False,
    confirm_with: Annotated[
        str | None,
        typer.Option(
            metavar="PROGRAM", help="Also run your own copy of EPA's AERMOD, and compare."
        ),
    ] = None,
) -> None:
    """Run a study and write its report, workbook and tables."""
    from airshed.api.running import Call, known_language, run_as
    from airshed.api.studies import study_file, study_name
    from airshed.core.result import Finding
    from airshed.core.storage import summary
    from airshed.report.folder import REPORT, look_at, write_result
    from airshed.report.terminal import answer, finding_lines

    with use_language(known_language(lang)):
        out = out or Path("out", study_name(study_file(study)))
        seen = look_at(out)
    call = Call(lang, scheduler, confirm_with, wants_report=not tables_only, only_written=True)
    result = run_as(study, call)
    kept = write_result(result, out, tables_only=tables_only, seen=seen)
    warnings = [Finding("warning", message) for message in kept]
    sys.stderr.write(finding_lines([*result.findings, *warnings], notes=verbose))
    if as_json:
        report = None if tables_only else str(out / REPORT)
        print(json.dumps(summary(result) | {"report": report}, indent=2))
    else:
        written = f"Tables: {out / 'tables'}" if tables_only else f"Report: {out / REPORT}"
        print(f"{answer(result)}\n{written}")
    if strict and not result.passed:
        raise typer.Exit(STRICT_FAILURE)


@app.command()
def explain(
    folder: Folder,
    keys: Annotated[
        list[str] | None, typer.Argument(metavar="[KEY=VALUE]...", help="Which rows to explain.")
    ] = None,
) -> None:
    """Show the inputs, factors, sources and arithmetic behind result rows."""
    filters: dict[str, str] = {}
    for pair in keys or []:
        key, equals, value = pair.partition("=")
        if not equals or key in filters:
            fix = 'Give each key once, and quote values with spaces: "area=Contra Costa".'
            raise bad_input(f"'{pair}' is not a new KEY=VALUE.", fix)
        filters[key] = value
    print(airshed.explain(folder, **filters))


@app.command()
def compare(first: Folder, second: Folder) -> None:
    """Show what changed between two results, in inputs and in figures."""
    print(airshed.compare(first, second))


@app.command()
def reproduce(
    kind: Annotated[str | None, typer.Argument(help="One kind of study. Default: all.")] = None,
    every_row: Annotated[bool, typer.Option("--all", help="Print long tables whole.")] = False,
) -> None:
    """Recompute the published tables: printed, computed and difference."""
    from airshed.report.terminal import reproductions

    tables = airshed.reproduce(kind)
    print(reproductions(tables, every_row=every_row))
    if not all(table.passed for table in tables):
        raise typer.Exit(MISSED)


@app.command()
def serve(
    folder: Annotated[Path, typer.Argument(help="The one folder that the page may use.")] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="Default: any that is free.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open a page with forms, a map and a Run button, on this machine only."""
    if not all(map(find_spec, ("nicegui", "psutil", "tomlkit"))):
        fix = 'Install Airshed with its extra `web`: pip install ".[web]"'
        raise bad_input("The page needs NiceGUI, psutil and tomlkit.", fix)
    from airshed.web import server

    server.serve(folder, port, browser=not no_browser)


for _kind in kinds.KINDS:
    if _commands := kinds.part(_kind, "commands"):
        _commands.register(app)


def main() -> None:
    """Run the command, and turn bad input into plain messages and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console has no "×"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and little uses it
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # finding none reads every package
    sys.setswitchinterval(0.0005)  # a thread that returns from Polars waits this long at most
    # Imports make many objects and little garbage; looking for it takes a tenth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="airshed")
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print("error: The study ran out of memory. Split it, or free some.", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"error: {place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(BAD_INPUT)
