"""One assessment's ADMB input files, in a layout that their content shows or that the user gives."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.readers.admb import length_controls, one_sex_controls, two_sex_controls
from assess.readers.admb.blocks import Reading, read_blocks
from assess.readers.admb.datasets import datasets_of, sexes_of
from assess.readers.admb.layout import BUILT_IN, REST, Layout, built_in
from assess.readers.admb.sizes import size_of
from assess.readers.admb.stream import Mismatch, NumberStream
from assess.source_file import SourceFile

AnyControls = two_sex_controls.Controls | one_sex_controls.OneSexControls | length_controls.LengthControls
OWN_LAYOUT = "layout"
_CONTROLS: dict[str, Callable[[NumberStream], AnyControls]] = {
    "two_sex": two_sex_controls.read_controls,
    "one_sex": one_sex_controls.read_controls,
    "length_structured": length_controls.read_controls,
}
_LARGEST_INPUT_BYTES = 2_000_000
# After the three counts come the years, or else the ages.
_OPENING = re.compile(r"\s*(\d{1,4}(\.0*)?\s+){3}((1[89]|2[01])\d\d|(0\s+)?1(\.0*)?\s+2)(\.0*)?\s")
# A file that fails every layout within its counts and two rows of a yearly table is not a damaged one of them.
_OPENING_NUMBERS = 3 + 2 * 13
_DESCRIBE = "describe its blocks in a TOML file, and add --layout FILE.toml (see docs/reference/admb-files.md)"


@dataclass(frozen=True)
class AdmbInputs:
    layout: str  # a built-in one, or OWN_LAYOUT
    ages: int | None
    sexes: tuple[str, ...]
    datasets: dict[str, pl.DataFrame]
    controls: AnyControls | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # those that a layout reads, by dotted key
    notes: list[str] = field(default_factory=list)

    @property
    def has_two_sexes(self) -> bool:
        return len(self.sexes) == 2

    @property
    def reader(self) -> str:
        return f"admb_{self.layout}"

    @property
    def years(self) -> list[int]:
        return self.datasets["landings"]["year"].to_list()


def is_admb_input(file: SourceFile) -> bool:
    """The extension counts too, so that a damaged file is refused with its reason and not passed over."""
    is_small = len(file.content) < _LARGEST_INPUT_BYTES
    return file.name.lower().endswith((".dat", ".ctl")) or (is_small and (_is_data(file) or _controls_in(file) != []))


def read_admb_inputs(files: Sequence[SourceFile], layout: Layout | None = None) -> AdmbInputs:
    for file in (file for file in files if len(file.content) > _LARGEST_INPUT_BYTES):
        raise Refusal(f"{file.name} is over {_LARGEST_INPUT_BYTES // 10**6} MB, the limit for ADMB's inputs. Check it.")
    if layout:
        return _by_own_layout(files, layout)
    data_files = [file for file in files if _is_data(file)]
    others = [file for file in files if file not in data_files]
    if not data_files:
        raise _no_data(others)
    stream = NumberStream(_only(data_files))
    name, reading, datasets = _by_built_in_layout(stream)
    found = {}
    try:
        if stream.remaining:
            found[f"the end of {stream.name}"] = _CONTROLS[name](stream)
        found |= {file.name: _CONTROLS[name](NumberStream(file)) for file in others}
    except Mismatch as mismatch:
        raise Refusal(
            f"{mismatch} If the controls are another program's, load the data alone with --layout {name}."
        ) from mismatch
    controls = next(iter(found.values()), None)
    if any(other != controls for other in found.values()):
        raise Refusal(f"{' and '.join(found)} hold different controls. Name only the files that were used.")
    return AdmbInputs(name, _ages(reading), sexes_of(reading), datasets, controls)


def _by_built_in_layout(stream: NumberStream) -> tuple[str, Reading, dict[str, pl.DataFrame]]:
    """The one whose every count and rule the data meet."""
    failures, matches = [], []
    for name in BUILT_IN:
        stream.position = 0
        try:
            reading = read_blocks(built_in(name), stream)
            matches.append((name, reading, datasets_of(reading), stream.position))
        except Mismatch as mismatch:
            failures.append((max(mismatch.position, stream.position), name, mismatch))
    if len(matches) > 1:
        names = [name for name, *_ in matches]
        raise Refusal(f"{stream.name} suits the layouts {' and '.join(names)}. Name its own with --layout.")
    if matches:
        name, reading, datasets, stream.position = matches[0]
        return name, reading, datasets
    reached, name, nearest = max(failures, key=lambda failure: failure[0])
    if reached < _OPENING_NUMBERS and not nearest.problem.startswith(f"{stream.name} ends"):
        raise Refusal(
            f"{stream.name} is in no layout that assess knows. To load it, {_DESCRIBE}. "
            f"The nearest is {name}, but: {nearest.problem}"
        )
    raise Refusal(f"{nearest} If the file is another program's, {_DESCRIBE}.")


def _by_own_layout(files: Sequence[SourceFile], layout: Layout) -> AdmbInputs:
    control_files = [file for file in files if file.name.lower().endswith(".ctl")]
    data_files = [file for file in files if file not in control_files]
    if not data_files or (layout.has_control_file and len(control_files) != 1):
        wanted = "one data file and one .ctl" if layout.has_control_file else "a data file"
        raise Refusal(f"The layout reads {wanted}, and was given {', '.join(file.name for file in files)}. Name them.")
    streams = [NumberStream(file) for file in (_only(data_files), *control_files * layout.has_control_file)]
    try:
        reading = read_blocks(layout, *streams)
        datasets = datasets_of(reading)
    except Mismatch as mismatch:
        remedy = mismatch.remedy or "Check the sizes and meanings of the layout up to that block, or correct the file."
        raise Refusal(f"{mismatch.problem} {remedy}") from mismatch
    for stream in (stream for stream in streams if stream.remaining):
        where = "before the .ctl's" if stream is not streams[-1] else "at the end"
        raise Refusal(
            f"The layout leaves {stream.leftover()}. Check its sizes. If those numbers are not needed, add this "
            f'block {where}: {{ holds = "skip", columns = "{REST}" }}'
        )
    unread = [f"Not read: {file.name}." for file in control_files if not layout.has_control_file]
    settings = {one.meaning.series: _setting(one.numbers.ravel().tolist()) for one in reading.of("setting")}
    return AdmbInputs(OWN_LAYOUT, _ages(reading), sexes_of(reading), datasets, None, settings, reading.notes + unread)


def _setting(numbers: list[float]) -> Any:
    values = [int(number) if number.is_integer() else float(f"{number:.12g}") for number in numbers]
    return values[0] if len(values) == 1 else values


def _ages(reading: Reading) -> int | None:
    listed = [one.numbers.size for one in reading.of("ages", "age_labels")]
    return size_of(reading.layout.ages, reading.counts) if reading.layout.ages else next(iter(listed), None)


def _only(data_files: Sequence[SourceFile]) -> SourceFile:
    if len(data_files) > 1:
        names = " and ".join(file.name for file in data_files)
        raise Refusal(f"{names} each hold an assessment's data. Name the one that belongs to this edition.")
    return data_files[0]


def _is_data(file: SourceFile) -> bool:
    return bool(_OPENING.match(re.sub(r"#.*", "", file.text)))


def _controls_in(file: SourceFile) -> list[AnyControls]:
    found = []
    for read in _CONTROLS.values():
        try:
            found.append(read(NumberStream(file)))
        except Refusal:
            continue
    return found


def _no_data(files: Sequence[SourceFile]) -> Refusal:
    unknown = sorted(
        (file for file in files if not _controls_in(file)), key=lambda file: file.name.lower().endswith(".ctl")
    )
    if not unknown:
        return Refusal(f"{files[0].name} holds only controls. Name it together with its .dat file.")
    if not NumberStream(unknown[0]).remaining:
        return Refusal(f"{unknown[0].name} holds no numbers. It is empty or cut short; restore it.")
    return Refusal(
        f"{unknown[0].name} is cut short, or is in no layout that assess knows. If it is whole, {_DESCRIBE}."
    )
