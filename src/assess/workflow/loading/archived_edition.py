"""The files of a stock's folder that make an edition of what was kept with a run."""

import hashlib
import posixpath
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from pathlib import PurePosixPath
from typing import Any

from assess.errors import Refusal
from assess.reporting.analyst.narrative import Narrative
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.edition_writer import toml_text
from assess.workflow.catalogue.stock import DEFINITION, Stock
from assess.workflow.catalogue.texts import read_narrative
from assess.workflow.catalogue.toml_layers import Layer, Table, flatten, merge
from assess.writes.swap import is_plain

# These say where data came from, and the edition now has them all as its own.
_SOURCES = ("carried_from", "standardised_cpue", "earlier_lengths_from")
# Whatever else a report inherits is only words, and cannot be removed.
_REMOVABLE = (("risk",), ("decision",), *(("report", name) for name in ("logo", "tier", "latitudes", "word_template")))
_IMAGE = re.compile(r"(?i)(?!\.|data/)[^\\:\x00-\x1f]{1,200}\.(png|jpe?g)")


@dataclass(frozen=True)
class ArchivedEdition:
    edition: AnyEdition
    stem: str  # of its file, and of its folders of texts and data
    files: dict[str, bytes]  # by their path in the stock's folder
    notes: list[str]


def archived_edition(
    stock: Stock, year: int, edition: AnyEdition, words: Narrative | None, accepted: Mapping[str, str], heading: str
) -> ArchivedEdition:
    """`stock` has no folders if it is new. Otherwise the edition undoes what it would wrongly inherit."""
    milestone, existing = edition.milestone, stock.edition_files(year)
    stem = f"{year}-{milestone}" if existing else str(year)
    settings = _settings(edition, words, accepted)
    files: dict[str, bytes] = {}
    below = [*stock.definition_layers(), *map(Layer.read, existing.get(milestone, []))]
    inherited: Table = reduce(merge, (layer.values for layer in below), {})
    own = _over(settings, inherited)
    if not stock.folders:
        identity: Table = {name: own.pop(name) for name in ("stock", "landings") if name in own}
        files[DEFINITION] = toml_text(identity, [heading]).encode()
    files[f"editions/{stem}.toml"] = toml_text(own, [heading, "It is yours to edit."]).encode()
    layers = [*below, *(Layer(f"{name} (not written)", tomllib.loads(text.decode())) for name, text in files.items())]
    try:
        unpacked = stock.edition_from(milestone, layers)
    except Refusal as refusal:
        raise Refusal(
            f"{refusal}\nThe run's settings do not suit {stock.key} as it is here. {other_key(stock)}"
        ) from refusal
    ours, theirs = (_deciding(one) for one in (edition, unpacked))
    for key in (key for key in ours | theirs if ours.get(key) != theirs.get(key)):
        raise Refusal(f"Here {stock.key} sets {key}, which the run did not have. {other_key(stock)}")
    notes = ["It has no texts of its own, as the run was never reported."] * (not words)
    if words:
        files |= dict(_texts(stock, year, stem, unpacked, words, notes.append))
    if clashing := {parent.as_posix() for name in files for parent in PurePosixPath(name).parents} & set(files):
        raise ValueError(f"{min(clashing)} names both a file and a folder")
    return ArchivedEdition(unpacked, stem, files, notes)


def other_key(stock: Stock) -> str:
    return f"Unpack it under another key, with --stock {stock.key[:50]}_copia, or in another folder, with --dir."


def _deciding(edition: AnyEdition) -> Table:
    ignored = tuple(f"data.{name}" for name in (*_SOURCES, "pinned"))
    return {key: value for key, value in flatten(edition.run_settings()) if not key.startswith(ignored)}


def _settings(edition: AnyEdition, words: Narrative | None, accepted: Mapping[str, str]) -> Table:
    """With the words that a run's own settings leave out."""
    settings = edition.model_dump(exclude_none=True, exclude={"inherits"})
    settings["data"] = {key: value for key, value in settings["data"].items() if key not in _SOURCES} | {"pinned": True}
    if words:
        settings["report"] = words.settings.model_dump(exclude_none=True)
    if not (words and _is_image(logo := settings["report"].get("logo", "")) and logo in words.images):
        settings["report"].pop("logo", None)
    if words and words.word_template:
        settings["report"]["word_template"] = _template_name(words.word_template)
    else:
        settings["report"].pop("word_template", None)
    for name, scenario in settings.get("scenarios", {}).items():
        scenario["label"] = (words.scenario_labels if words else {}).get(name) or None
    if "decision" in settings:
        settings["decision"]["reason"] = (words and words.decision_reason) or ""
    return settings | {"accepted_cautions": dict(accepted)}


def _over(settings: Table, inherited: Table, path: tuple[str, ...] = ()) -> Table:
    """Less what is empty, and with "none" for what is inherited and must go."""
    found: dict[str, Any] = {}
    is_afresh = merge(inherited, settings) is settings
    for key, value in settings.items():
        below = None if is_afresh else inherited.get(key)
        if isinstance(value, dict):
            value = _over(value, below if isinstance(below, dict) else {}, (*path, key))
        elif value is None:  # a label that was not kept
            value = below or path[-1]
        if value not in ({}, []) or (below and value == []):
            found[key] = value
    for key in () if is_afresh else inherited:
        is_deciding = bool(path) and path[0] not in ("stock", "landings", "accepted_cautions", "report")
        if key not in settings and key != "earlier_lengths_from" and (is_deciding or (*path, key) in _REMOVABLE):
            found[key] = "none"
    return found


def _template_name(content: bytes) -> str:
    """By its content, so that it is never taken for another that the stock has."""
    return f"plantilla_{hashlib.sha256(content).hexdigest()[:8]}.docx"


def _is_image(name: str) -> bool:
    return bool(_IMAGE.fullmatch(posixpath.normpath(name))) and is_plain(name) and "/." not in posixpath.normpath(name)


def _texts(
    stock: Stock, year: int, stem: str, edition: AnyEdition, words: Narrative, note: Callable[[str], None]
) -> Iterator[tuple[str, bytes]]:
    """Those that the stock would not give this edition already."""
    plain = edition.model_copy(
        update={"report": edition.report.model_copy(update={"logo": None, "word_template": None})}
    )
    present = read_narrative(stock, year, plain) if stock.folders else Narrative(edition.report, None, None)
    texts = {
        "background": (words.background_markdown, present.background_markdown),
        "discussion": (words.discussion_markdown, present.discussion_markdown),
        **{f"sections/{key}": (text, present.sections.get(key)) for key, text in words.sections.items()},
    }
    for key, (text, here) in texts.items():
        if not re.fullmatch(r"(sections/)?\w[\w.-]{0,99}", key, re.ASCII):
            note(f"The text {key[:80]!r} is left out, as that cannot name a file.")
        elif text is not None and text != here:
            yield f"editions/{stem}/{key}.md", text.encode()
    for name, content in words.images.items():
        if not _is_image(name):
            note(f"The image {name[:80]!r} is left out: only a .png or .jpg inside the stock's folder is written.")
        elif not stock.find(name):
            yield posixpath.normpath(name), content
    if words.word_template and not stock.find(name := _template_name(words.word_template)):
        yield name, words.word_template
    for listed, checklist in {**words.earlier_checklists, year: words.checklist}.items():
        if checklist and not stock.find(f"checklists/{listed:04d}.toml"):
            yield f"checklists/{listed:04d}.toml", toml_text(checklist.model_dump(exclude_none=True), []).encode()
