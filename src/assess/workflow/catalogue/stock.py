"""A stock and its editions, from the files of its folders."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field

from assess.assessment.inputs.model_settings import FLEET
from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES, DatedEdition
from assess.strict import Strict
from assess.workflow.catalogue.changes import ORIGIN, as_layer, as_table, has_key, nearest_keys, path_of
from assess.workflow.catalogue.edition import AnyEdition, edition_of, unused_defaults
from assess.workflow.catalogue.ownership import Ownership
from assess.workflow.catalogue.toml_layers import UNSET, Layer, Schema, Table, flatten, origin_of, validate

BUNDLED_STOCKS = Path(__file__).parents[2] / "stocks"
DEFINITION = "stock.toml"
_EXAMPLE_SERIES = ("survey", "cpue")


class PinnedFile(Strict):
    year: int
    repository: Annotated[str, Field(pattern=r"^[\w.-]+/[\w.-]+$")]
    commit: Annotated[str, Field(pattern=r"^[0-9a-f]{40}$")]
    path: str
    sha256: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class _Sources(Strict):
    file: list[PinnedFile] = Field(default_factory=list)
    known_tables: list[str] = Field(default_factory=list)  # the hashes of public tables that name no species


def is_inside(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def own_file(path: Path, folder: Path) -> Path:
    """A stock's folder may come from anybody, and a report must not print other files of this machine."""
    # Some installers link each of a package's files to their cache.
    if not folder.is_relative_to(BUNDLED_STOCKS) and not is_inside(path, folder):
        raise Refusal(f"{path} links to a file outside {folder}, and a report reads none. Copy it there.")
    return path


@dataclass(frozen=True)
class Stock:
    key: str
    folders: list[Path]  # each overrides those before it

    def find(self, relative: str) -> list[Path]:
        return [own_file(folder / relative, folder) for folder in self.folders if (folder / relative).is_file()]

    def bundled_only(self) -> "Stock":
        return Stock(self.key, [folder for folder in self.folders if folder.is_relative_to(BUNDLED_STOCKS)])

    @property
    def years(self) -> list[int]:
        files = (file for folder in self.folders for file in folder.glob("editions/[0-9][0-9][0-9][0-9]*.toml"))
        return sorted({int(file.stem[:4]) for file in files})

    @property
    def editions(self) -> list[DatedEdition]:
        return [(year, milestone) for year in self.years for milestone in self.edition_files(year)]

    def edition_files(self, year: int) -> dict[str, list[Path]]:
        """By milestone, in their order. A YEAR.toml that names none overrides the one before it, or is initial."""
        found: dict[str, list[Path]] = {}
        unnamed: str = FIRST.name
        for folder in self.folders:
            for suffix in ("", *(f"-{milestone}" for milestone in MILESTONES)):
                if not (path := folder / f"editions/{year}{suffix}.toml").is_file():
                    continue
                milestone = Layer.read(own_file(path, folder)).values.get("milestone", suffix[1:] or unnamed)
                if milestone not in ([suffix[1:]] if suffix else list(MILESTONES)):
                    raise Refusal(
                        f"{path}: milestone must be {suffix[1:] or ' or '.join(MILESTONES)}, not {milestone!r}."
                    )
                found.setdefault(milestone, []).append(path)
                unnamed = unnamed if suffix else milestone
        return {milestone: found[milestone] for milestone in MILESTONES if milestone in found}

    def bundled_folder(self, kind: str, year: int, milestone: str) -> list[Path]:
        """Where a bundled edition keeps its `data` or its `published` figures, named as its file is."""
        bundled = self.bundled_only()
        names = {path.stem for path in bundled.edition_files(year).get(milestone, [])}
        return [folder / kind / name for folder in bundled.folders for name in names if (folder / kind / name).is_dir()]

    def definition_layers(self) -> list[Layer]:
        return [Layer.read(path) for path in self.find(DEFINITION)]

    def ownership(self) -> Ownership:
        """It needs no model, so a stock can gather its data before it has one."""
        return self.part(Ownership)

    def part(self, schema: type[Schema]) -> Schema:
        """The tables of the definition that `schema` has."""
        layers, wanted = self.definition_layers(), schema.model_fields
        return validate(
            schema,
            [Layer(one.origin, {key: one.values[key] for key in wanted if key in one.values}) for one in layers],
        )

    def edition(self, year: int, milestone: str | None = None, changes: Table | None = None) -> AnyEdition:
        """By default, the year's latest milestone. `changes` are a trial's."""
        files = self.edition_files(year)
        if not files:
            raise Refusal(
                f"{self.key} has no edition {year}; it has {', '.join(map(str, self.years)) or 'none'}. "
                f"Start it with: assess new {self.flags(year)}. "
                f"Or from IFOP's ADMB inputs: {self.command_for_inputs(year)}"
            )
        milestone = milestone or list(files)[-1]
        if milestone not in files:
            raise Refusal(
                f"{self.key} {year} has only its {next(iter(files))} advice. To add the {milestone} one from IFOP's "
                f"ADMB inputs: assess ingest PATH {self.flags(year, milestone)}"
            )
        layers = [*map(Layer.read, files[milestone])]
        for origin, name in (
            (one.origin, name) for one in layers for name in ("cpue", "eggs", "survey") if name in one.values
        ):
            raise Refusal(f"{origin}: assess {name} reads its settings from {DEFINITION}. Move {name} there.")
        edition = self._checked(milestone, layers)
        return self._changed(edition, layers, changes) if changes else edition

    def edition_layers(self, year: int, milestone: str) -> list[Layer]:
        return self._under(milestone, [*map(Layer.read, self.edition_files(year).get(milestone, []))])

    def _checked(self, milestone: str, layers: list[Layer]) -> AnyEdition:
        edition = self.edition_from(milestone, layers)
        self._check_defaults(edition, [*self.definition_layers(), *layers])
        return edition

    def _changed(self, base: AnyEdition, layers: list[Layer], changes: Table) -> AnyEdition:
        known = as_table(base)
        try:
            for key in (key for key, value in changes.items() if value == UNSET and not has_key(known, key)):
                raise Refusal(f"{ORIGIN}: {key} is not set, so it cannot be unset.")
            return self._checked(base.milestone, [*layers, as_layer(changes)])
        except Refusal as refusal:
            message = str(refusal)
            # Only a key that the refusal is about, since a trial may rightly add others.
            blamed = (
                key for key in changes if ".".join(path_of(key)[:2]) in message or f": {path_of(key)[0]} " in message
            )
            nearest = next(filter(None, (nearest_keys(key, known) for key in blamed)), None)
            if (
                not nearest
                or "did you mean" in message.lower()
                or not re.search("is not|is missing|names nothing", message)
            ):
                raise
            message = message.replace(" Remove it, or move it to the table it belongs in.", "")
            raise Refusal(f"{message} Did you mean {' or '.join(nearest)}?") from refusal

    def _check_defaults(self, edition: AnyEdition, layers: list[Layer]) -> None:
        """A default for an example's series, or for another edition's, is no misspelling."""
        for setting, name in unused_defaults(edition):
            files = (path for year in self.years for paths in self.edition_files(year).values() for path in paths)
            keys = (key for path in files for key, _ in flatten(Layer.read(path).values))
            if name not in _EXAMPLE_SERIES and not any(key.startswith(f"model.indices.{name}.") for key in keys):
                names = [FLEET] * (setting == "sample_size") + list(edition.model.indices)
                raise Refusal(
                    f"{origin_of(layers, ('data', setting, name))}: data.{setting}.{name} names nothing in the model, "
                    f"which has: {', '.join(names) or 'no index'}. Correct it, or remove it."
                )

    def edition_from(self, milestone: str, layers: list[Layer]) -> AnyEdition:
        return edition_of(self._under(milestone, layers))

    def _under(self, milestone: str, layers: list[Layer]) -> list[Layer]:
        return [*self.definition_layers(), Layer("the edition's file name", {"milestone": milestone}), *layers]

    def is_latest(self, year: int, milestone: str | None) -> bool:
        return milestone in (None, [milestone, *self.edition_files(year)][-1])

    def flags(self, year: int, milestone: str | None = None) -> str:
        named = "" if self.is_latest(year, milestone) else f" --milestone {milestone}"
        return f"--stock {self.key} --year {year}{named}"

    def overridden_settings(self, year: int, milestone: str, changes: Table | None = None) -> list[str]:
        """What the user's stock.toml sets in vain, because the edition sets it otherwise."""
        own = (layer for layer in self.definition_layers() if not Path(layer.origin).is_relative_to(BUNDLED_STOCKS))
        wanted = dict(item for layer in own for item in flatten(layer.values))
        files = self.edition_files(year).get(milestone, [])
        kept = dict(item for path in files for item in flatten(Layer.read(path).values))
        kept |= dict(flatten(as_layer(changes or {}).values))
        return [key for key, value in wanted.items() if kept.get(key, value) != value]

    def own_edition_keys(self, year: int, milestone: str) -> set[str]:
        """Those that the user's files for that edition set."""
        files = (
            path for path in self.edition_files(year).get(milestone, []) if not path.is_relative_to(BUNDLED_STOCKS)
        )
        return {key for path in files for key, _ in flatten(Layer.read(path).values)}

    def _sources(self) -> list[_Sources]:
        return [validate(_Sources, [Layer.read(path)]) for path in self.find("sources.toml")]

    def knows_table(self, sha256: str) -> bool:
        return any(sha256 in sources.known_tables for sources in self._sources())

    def pinned_files(self, year: int | None = None) -> list[PinnedFile]:
        pins = [pin for sources in self._sources() for pin in sources.file]
        return list({(pin.year, pin.path): pin for pin in pins if year in (None, pin.year)}.values())

    def command_for_inputs(self, year: int, milestone: str | None = None) -> str:
        if self.pinned_files(year):
            return f"assess fetch {self.flags(year)}"
        return f"assess ingest PATH {self.flags(year, milestone)}"
