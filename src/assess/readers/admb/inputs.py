"""One assessment's ADMB input files, told apart by their content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from assess.errors import Refusal
from assess.readers.admb import one_sex
from assess.readers.admb.stream import NumberStream
from assess.readers.admb.two_sex import read_data
from assess.readers.admb.two_sex_controls import Controls, read_controls
from assess.source_file import SourceFile

_LARGEST_INPUT_BYTES = 2_000_000
_COUNTS = r"\s*(\d{1,4}(\.0*)?\s+){3}"
# After the three counts come the years with two sexes, and the ages with one.
_TWO_SEX_OPENING = re.compile(_COUNTS + r"(1[89]|2[01])\d\d(\.0*)?\s")
_ONE_SEX_OPENING = re.compile(_COUNTS + r"(0\s+)?1(\.0*)?\s+2(\.0*)?\s")


@dataclass(frozen=True)
class AdmbInputs:
    ages: int
    datasets: dict[str, pl.DataFrame]
    controls: Controls | one_sex.OneSexControls | None

    @property
    def has_two_sexes(self) -> bool:
        return "male" in self.datasets["biology"]["sex"]

    @property
    def reader(self) -> str:
        return "admb_two_sex" if self.has_two_sexes else "admb_one_sex"

    @property
    def years(self) -> list[int]:
        return self.datasets["landings"]["year"].to_list()


def is_admb_input(file: SourceFile) -> bool:
    """The extension counts too, so that a damaged file is refused with its reason and not passed over."""
    is_small = len(file.content) < _LARGEST_INPUT_BYTES
    return file.name.lower().endswith((".dat", ".ctl")) or (is_small and (_is_data(file) or _is_controls(file)))


def read_admb_inputs(files: Sequence[SourceFile]) -> AdmbInputs:
    data_files = [file for file in files if _is_data(file)]
    others = [file for file in files if file not in data_files]
    if len(data_files) > 1:
        names = " and ".join(file.name for file in data_files)
        raise Refusal(f"{names} each hold an assessment's data. Name the one that belongs to this edition.")
    if not data_files:
        raise _no_data(others)
    stream = NumberStream(data_files[0])
    if _opens_as(data_files[0], _ONE_SEX_OPENING):
        if others:
            raise Refusal(f"{stream.name} has its controls at its end, so {others[0].name} is not its. Name it alone.")
        ages, datasets = one_sex.read_data(stream)
        return AdmbInputs(ages, datasets, one_sex.read_controls(stream) if stream.remaining else None)
    ages, datasets = read_data(stream)
    found = {f"the end of {stream.name}": read_controls(stream)} if stream.remaining else {}
    found |= {file.name: read_controls(NumberStream(file)) for file in others}
    controls = next(iter(found.values()), None)
    if any(other != controls for other in found.values()):
        raise Refusal(f"{' and '.join(found)} hold different controls. Name only the files that were used.")
    return AdmbInputs(ages, datasets, controls)


def _is_data(file: SourceFile) -> bool:
    return _opens_as(file, _TWO_SEX_OPENING) or _opens_as(file, _ONE_SEX_OPENING)


def _opens_as(file: SourceFile, opening: re.Pattern[str]) -> bool:
    return bool(opening.match(re.sub(r"#.*", "", file.text)))


def _is_controls(file: SourceFile) -> bool:
    try:
        read_controls(NumberStream(file))
    except Refusal:
        return False
    return True


def _no_data(files: Sequence[SourceFile]) -> Refusal:
    unknown = [file for file in files if not _is_controls(file)]
    if not unknown:
        return Refusal(f"{files[0].name} holds only controls. Ingest it together with its .dat file.")
    if not NumberStream(unknown[0]).remaining:
        return Refusal(f"{unknown[0].name} holds no numbers. It is empty or cut short; restore it.")
    return Refusal(
        f"{unknown[0].name} is cut short, or is not in the layout of IFOP's ADMB data, which opens with the "
        "counts of years, ages and lengths and then the yearly table or the ages. Check that it is the right file."
    )
