"""What an analyst wrote for a report, read from the stock's folders and from nowhere else."""

import io
from collections.abc import Callable
from pathlib import Path

from assess.errors import Refusal
from assess.reporting.analyst.checklist import Checklist
from assess.reporting.analyst.narrative import Narrative, ReportSettings
from assess.source_file import SourceFile
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.toml_layers import Layer, validate

_TEXTS = ("background", "discussion")
_LARGEST_IMAGE_PIXELS = 4000


def read_narrative(
    stock: Stock, year: int, edition: AnyEdition, warn: Callable[[str], None] = lambda note: None
) -> Narrative:
    from assess.reporting.analyst.markdown import images_in  # only a report needs Markdown

    files, texts, images = _text_files(stock, year, edition.milestone, warn), {}, {}
    for key, (folder, path) in files.items():
        if not _is_inside(path, folder):
            raise Refusal(f"{path} links to a file outside {folder}, and a report reads none. Copy it there.")
        texts[key] = SourceFile.read(path).text
        if "/" in key and not texts[key].strip():
            warn(f"{path} is empty, so that section has no text. Delete the file to get its usual text back.")
        for name in images_in(texts[key]):
            if found := _image(stock, name):
                images[name] = found
            else:
                warn(f"{path}: {name} is no file in {stock.folders[-1]}, where paths start, so it is shown as text.")
    earlier = checklists(stock, year)
    return Narrative(
        edition.report,
        texts.get("background"),
        None if (current := earlier.pop(year, None)) == Checklist() else current,
        {name: one.label for name, one in edition.scenarios.items() if one},
        edition.decision.reason if edition.decision else None,
        discussion_markdown=texts.get("discussion", "").strip() and texts["discussion"],
        sections={key.removeprefix("sections/"): text for key, text in texts.items() if key not in _TEXTS},
        file_names={key: path.relative_to(folder.parent).as_posix() for key, (folder, path) in files.items()},
        images=images | _logo(stock, edition.report),
        earlier_checklists=earlier,
    )


def plain_narrative(stock: Stock, settings: ReportSettings) -> Narrative:
    """For the short reports, which take no text."""
    return Narrative(settings, None, None, images=_logo(stock, settings))


def checklists(stock: Stock, until: int) -> dict[int, Checklist]:
    paths = (path for folder in stock.folders for path in folder.glob("checklists/[0-9][0-9][0-9][0-9].toml"))
    years = sorted({int(path.stem) for path in paths if int(path.stem) <= until})
    return {year: validate(Checklist, [*map(Layer.read, stock.find(f"checklists/{year}.toml"))]) for year in years}


def _text_files(stock: Stock, year: int, milestone: str, warn: Callable[[str], None]) -> dict[str, tuple[Path, Path]]:
    """By key, the stock's folder that has the text, and its file. A later folder wins, and then a narrower place."""
    found = {}
    for folder in stock.folders:
        for place in (folder, folder / f"editions/{year}", folder / f"editions/{year}-{milestone}"):
            for path in sorted([*place.glob("[!.]*.md"), *place.glob("sections/[!.]*.md")]):
                key = path.relative_to(place).with_suffix("").as_posix()
                if key in _TEXTS or "/" in key:
                    found[key] = folder, path
                elif key.lower() != "readme":
                    warn(f"{path} is not read. A report takes background.md, discussion.md and sections/KEY.md.")
    return found


def _logo(stock: Stock, settings: ReportSettings) -> dict[str, bytes]:
    if not (name := settings.logo):
        return {}
    if not (found := _image(stock, name)):
        raise Refusal(f"report.logo is '{name}', which is no file in {stock.folders[-1]}. Copy the image there.")
    return {name: found}


def _is_inside(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _image(stock: Stock, name: str) -> bytes | None:
    """Saved anew, so that every format can take it and it carries nothing but its picture."""
    from PIL import Image, ImageOps

    if not name.isprintable():
        return None
    paths = [folder / name for folder in stock.folders if _is_inside(folder / name, folder)]
    if not (path := next((path for path in reversed(paths) if path.is_file()), None)):
        return None
    try:
        with Image.open(path, formats=("PNG", "JPEG")) as source:
            is_photograph = source.format != "PNG"
            picture = ImageOps.exif_transpose(source).convert("RGB" if is_photograph else "RGBA")
    except (OSError, Image.DecompressionBombError) as error:
        raise Refusal(f"{path} cannot be read as a PNG or JPEG image. Save it as one.") from error
    picture.thumbnail((_LARGEST_IMAGE_PIXELS, _LARGEST_IMAGE_PIXELS))
    picture.save(saved := io.BytesIO(), "JPEG" if is_photograph else "PNG", quality=92)
    return saved.getvalue()
