"""What an analyst wrote for a report, read from the stock's folders and from nowhere else."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from unicodedata import normalize

from assess.errors import Refusal
from assess.milestone import FIRST
from assess.reporting.analyst.checklist import Checklist
from assess.reporting.analyst.narrative import Narrative, ReportSettings
from assess.reporting.analyst.outline import THE_REST, section_of
from assess.source_file import SourceFile
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.images import read_image
from assess.workflow.catalogue.stock import DEFINITION, Stock, is_inside, own_file
from assess.workflow.catalogue.toml_layers import Layer, read_typed_file, validate

_TEXTS = ("background", "discussion")


def read_narrative(
    stock: Stock, year: int, edition: AnyEdition, warn: Callable[[str], None] = lambda note: None
) -> Narrative:
    from assess.reporting.analyst.markdown import images_in, shown_source  # only a report needs Markdown
    from assess.reporting.page.arrangement import own_sections

    files, texts, images = _text_files(stock, year, edition.milestone, warn), {}, {}
    for key, (folder, path) in files.items():
        texts[key] = read_typed_file(own_file(path, folder))
        if "/" in key and not texts[key].strip() and not section_of(key)[1]:
            warn(
                f"{path} is empty, so that section has no text. Delete the file to get its usual text back. "
                "To leave the section out, list it in report.outline.drop."
            )
        for name in images_in(texts[key]):
            if found := read_image(stock, name):
                images[name] = found
            else:
                warn(
                    f"{path}: {shown_source(name)} is no file in {stock.folders[-1]}, where paths start, "
                    "so it is shown as text."
                )
    earlier = checklists(stock, year)
    narrative = Narrative(
        edition.report,
        texts.get("background"),
        None if (current := earlier.pop(year, None)) == Checklist() else current,
        {name: one.label for name, one in edition.scenarios.items() if one},
        edition.decision.reason if edition.decision else None,
        discussion_markdown=texts.get("discussion", "").strip() and texts["discussion"],
        sections={key.removeprefix("sections/"): text for key, text in texts.items() if key not in _TEXTS},
        file_names={key: path.relative_to(folder.parent).as_posix() for key, (folder, path) in files.items()}
        | _setting_places(stock, year, edition),
        images=images | _logo(stock, edition.report),
        earlier_checklists=earlier,
        general_discussion_markdown=_general_discussion(stock, files),
        bundled_texts=[key for key, (folder, _) in files.items() if folder in stock.bundled_only().folders],
        word_template=_word_template(stock, edition.report),
    )
    own_sections(narrative)  # a misspelt one is better found before a fit
    return narrative


def _setting_places(stock: Stock, year: int, edition: AnyEdition) -> dict[str, str]:
    """The file and the line of the title, and of each entry of the outline. A later file wins."""
    wanted = {"report.title/": r"\btitle\s*="} if edition.report.title else {}
    for setting, entries in edition.report.outline:
        for entry in (entry for entry in entries if entry != THE_REST):
            after = r"""["']?\s*=""" if setting == "titles" else r"""["']"""
            wanted[f"report.outline.{setting}/{entry}"] = rf"(?<![\w-]){re.escape(entry)}{after}"
    places: dict[str, str] = {}
    for path in [*stock.find(DEFINITION), *stock.edition_files(year).get(edition.milestone, [])] if wanted else []:
        folder = next(folder for folder in reversed(stock.folders) if path.is_relative_to(folder))
        for number, line in enumerate(read_typed_file(path).split("\n"), 1):
            found = (key for key, pattern in wanted.items() if re.search(pattern, line.partition("#")[0]))
            places |= dict.fromkeys(found, f"{path.relative_to(folder.parent).as_posix()}, line {number}")
    return places


def _general_discussion(stock: Stock, files: dict[str, tuple[Path, Path]]) -> str | None:
    """Only where the discussion is a bundled edition's own, which tells of results that a change may undo."""
    folder, path = files.get("discussion", (None, None))
    if not path or path.parent == folder or folder not in stock.bundled_only().folders:
        return None
    general = stock.bundled_only().find("discussion.md")
    return read_typed_file(general[-1]) if general else ""


def plain_narrative(stock: Stock, settings: ReportSettings) -> Narrative:
    """For the short reports, which take no text."""
    return Narrative(settings, None, None, images=_logo(stock, settings), word_template=_word_template(stock, settings))


def checklists(stock: Stock, until: int) -> dict[int, Checklist]:
    paths = (path for folder in stock.folders for path in folder.glob("checklists/[0-9][0-9][0-9][0-9].toml"))
    years = sorted({int(path.stem) for path in paths if int(path.stem) <= until})
    return {year: validate(Checklist, [*map(Layer.read, stock.find(f"checklists/{year}.toml"))]) for year in years}


def _text_files(stock: Stock, year: int, milestone: str, warn: Callable[[str], None]) -> dict[str, tuple[Path, Path]]:
    """By key, the stock's folder that has the text, and its file. A later folder wins, and then a narrower place."""
    found: dict[str, tuple[Path, Path]] = {}
    passed_over: dict[str, str] = {}
    unnamed = {
        path.parents[1]: name
        for name, paths in stock.edition_files(year).items()
        for path in paths
        if path.stem == str(year)
    }
    owner: str = FIRST.name
    for folder in stock.folders:
        owner = unnamed.get(folder, owner)  # editions/YEAR/ goes with editions/YEAR.toml
        of_year, of_milestone = folder / f"editions/{year}", folder / f"editions/{year}-{milestone}"
        for place in (folder, of_year, of_milestone):
            for key, path in _texts_in(place, warn):
                if place == of_year and owner != milestone:
                    passed_over[key] = (
                        f"{path} is the {owner} advice's text, so the {milestone} report leaves it out. "
                        f"If it still holds, copy it to {of_milestone / path.relative_to(place)}"
                    )
                else:
                    found[key] = folder, path
                    passed_over.pop(key, None)
    for note in passed_over.values():
        warn(note)
    return found


def _texts_in(place: Path, warn: Callable[[str], None]) -> Iterator[tuple[str, Path]]:
    for path in sorted([*place.glob("[!.]*.md"), *place.glob("sections/[!.]*.md")]):
        key = normalize(
            "NFC", path.relative_to(place).with_suffix("").as_posix()
        )  # macOS parts a letter from its accent
        if key in _TEXTS or "/" in key:
            yield key, path
        elif key.lower() != "readme":
            warn(f"{path} is not read. A report takes background.md, discussion.md and sections/KEY.md.")


def _word_template(stock: Stock, settings: ReportSettings) -> bytes | None:
    """It is opened now, so that a bad one is found before a fit."""
    if not (name := settings.word_template):
        return None
    from assess.reporting.formats.word_template import opened_template

    paths = [
        folder / name
        for folder in stock.folders
        if name.isprintable() and len(name) < 200 and is_inside(folder / name, folder)
    ]
    if not (found := [path for path in paths if path.is_file()]):
        raise Refusal(f"report.word_template is '{name}', which is no file in {stock.folders[-1]}. Copy it there.")
    content = SourceFile.read(found[-1]).content
    opened_template(content, str(found[-1]))
    return content


def _logo(stock: Stock, settings: ReportSettings) -> dict[str, bytes]:
    if not (name := settings.logo):
        return {}
    if not (found := read_image(stock, name)):
        raise Refusal(f"report.logo is '{name}', which is no file in {stock.folders[-1]}. Copy the image there.")
    return {name: found}
