"""Loads and runs a study of any kind, and adds its provenance."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

from airshed import kinds
from airshed.api.studies import PathName, study_file, study_name
from airshed.core.context import Context
from airshed.core.errors import InputError, bad_input, choose_from
from airshed.core.frames import take_frames
from airshed.core.language import _, use_language
from airshed.core.repeatable import repeatable_sums
from airshed.core.result import Finding, with_text
from airshed.core.result import Result as Outcome
from airshed.core.settings import StudySettings, known_format, read_toml, validate
from airshed.result import Result, public

Study = PathName | Mapping[str, Any]

_RECOGNISED = ("weather", "scrubber", "house", "dispersion")  # the surest first


@dataclass(frozen=True)
class Call:
    """How a study is to be run. `callers` are the studies that wait for its tables.

    `only_written` says that no program will read the result's frames.
    """

    language: str | None = None
    scheduler: str | None = None
    confirm_with: str | None = None
    wants_report: bool = True
    callers: tuple[Path, ...] = ()
    only_written: bool = False


def run_as(study: Study, call: Call) -> Result:
    with use_language(known_language(call.language)):
        return public(_run(_open_study(study), call))


def check_as(study: Study, call: Call) -> list[Finding]:
    with use_language(known_language(call.language)):
        return list(dict.fromkeys(_load(_open_study(study), call).context.findings))


def recognise(folder: Path, name: str, kind: str = "") -> tuple[str, dict[str, Any]] | None:
    """The kind of study that reads a file, and the settings that name it. A deck needs none."""
    context = Context(folder)
    if not kind and _is_deck(context.file(name)):
        return "dispersion", {}
    for candidate in [kind] if kind else _RECOGNISED:
        guess = getattr(kinds.part(candidate, "study"), "recognise", None)
        if guess and (settings := guess(name, context)):
            return candidate, settings
    return None


@dataclass
class _Study:
    """A study's settings as given, with its file or else the caller's frames."""

    values: dict[str, Any]
    file: Path | None
    frames: dict[str, bytes]

    @property
    def name(self) -> str:
        return self.file.name if self.file else "settings"


def _open_study(study: Study) -> _Study:
    if isinstance(study, Mapping):
        values, frames = take_frames(study)
        return _Study(known_format(values, "settings"), None, frames)
    file = study_file(study)
    if _is_deck(file):
        from airshed.dispersion.study import deck_settings

        return _Study(deck_settings(file), file, {})
    return _Study(read_toml(file), file, {})


def _is_deck(file: Path) -> bool:
    if file.suffix.lower() in (".toml", ".inp"):
        return file.suffix.lower() == ".inp"
    with file.open("rb") as opened:
        start = opened.read(100_000).replace(b"\0", b"")  # UTF-16 too
    return bool(re.search(rb"(?im)^[\s\x80-\xff]*CO\s+STARTING", start))


def known_language(language: object) -> str:
    return "fr" if language == "fr" else "en"


@dataclass
class _Loaded:
    module: ModuleType
    settings: StudySettings
    context: Context
    inputs: Any


def _settings(study: _Study, call: Call) -> tuple[ModuleType, StudySettings]:
    values = study.values | ({"language": call.language} if call.language else {})
    with use_language(known_language(values.get("language"))):
        kind = str(values.get("kind", ""))
        if not (module := kinds.part(kind, "study")):
            found = (
                _("'{kind}' is not a kind of study.", kind=kind)
                if kind
                else _("The setting '{name}' is missing.", name="kind")
            )
            raise bad_input(found, choose_from(kind, kinds.KINDS), file=study.name)
        if call.confirm_with is not None and kind != "dispersion":
            raise bad_input(
                _("Only an AERMOD study can be confirmed."), _("Leave out --confirm-with.")
            )
        settings: StudySettings = validate(module.Settings, values, study.name)
    if settings.language == "fr" and settings.fr:
        settings = settings.model_copy(update=settings.fr.model_dump(exclude_none=True))
    return module, settings


def _load(study: _Study, call: Call) -> _Loaded:
    """Read and check a study."""
    callers = call.callers
    if study.file:
        if study.file.resolve() in callers:
            raise bad_input(
                _("The study depends on itself."), _("Break the circle."), file=study.name
            )
        callers = (*callers, study.file.resolve())
    module, settings = _settings(study, call)

    def run_study(other: Study) -> Outcome:
        return _run(
            _open_study(other), Call(settings.language, call.scheduler, None, False, callers)
        )

    context = Context(
        study.file.parent if study.file else Path(),
        study.name,
        settings.files,
        run_study,
        call.scheduler,
        study.frames,
        call.confirm_with,
        call.wants_report,
    )
    if study.file:
        context.file(study.name)
    with use_language(settings.language):
        try:
            inputs = module.load(settings, context)
        except InputError as error:
            context.problems += error.problems
        context.check()
        for name in sorted(study.frames.keys() - context.inputs.keys()):
            context.problem(
                _("The frame {name} was not used.", name=name), _("Give frames only for tables.")
            )
        context.check()
    return _Loaded(module, settings, context, inputs)


@repeatable_sums()
def _run(study: _Study, call: Call) -> Outcome:
    loaded = _load(study, call)
    settings, context = loaded.settings, loaded.context
    with use_language(settings.language):
        result: Outcome = loaded.module.calculate(loaded.inputs)
    result = result if call.only_written else with_text(result)
    findings = [Finding("note", note) for note in settings.notes]
    findings += result.findings + context.findings
    inputs, sources = list(context.inputs.values()), list(result.sources)
    for name, earlier in context.upstream.items():
        folder = Path(name) if context.path(name).is_dir() else Path(name).parent
        inputs += [replace(i, path=(folder / i.path).as_posix()) for i in earlier.inputs]
        findings += [replace(f, message=f"{name}: {f.message}") for f in earlier.findings]
        sources += earlier.sources
    return replace(
        result,
        kind=settings.kind,
        title=settings.title or (study_name(study.file) if study.file else settings.kind),
        language=settings.language,
        study=settings.model_dump(mode="json", exclude_none=True),
        findings=list(dict.fromkeys(findings)),
        inputs=list(dict.fromkeys(inputs)),
        sources=list(dict.fromkeys(sources)),
    )
