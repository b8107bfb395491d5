"""What the numbers of a layout's block can mean. docs/reference/admb-files.md lists them."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from assess.readers.admb.stream import ANY, FRACTION, NOT_NEGATIVE, POSITIVE, YEAR, Rule

SEXES = ("male", "female")
INDICES = ("cpue", "survey")
_NAME = r"[a-z][a-z0-9_]{0,39}"
_SUBJECTS = {"count": r"[A-Za-z][A-Za-z0-9_]{0,39}", "setting": r"\w{1,40}(\.\w{1,40}){1,7}", "mark": r"-?\d{1,12}"}
_COUNT = Rule("a whole number from 0 to 9999", lambda value: value.is_integer() and 0 <= value <= 9999)
# A biomass in a CV's column is the usual sign of another program's table.
_CV = Rule("between 0 and 1000", lambda value: 0 <= value <= 1000)


@dataclass(frozen=True)
class Quantity:
    rule: Rule
    # One number a year; that, or one for all years; a row of classes a year; or one row of classes.
    shape: Literal["yearly", "yearly_or_one", "year_by_class", "by_class", "other"]
    subject: Literal["none", "optional", "needed"] = "none"
    has_sex: bool = False
    classes: str | None = None  # the quantity that lists them


QUANTITIES = {
    "skip": Quantity(ANY, "other"),
    "count": Quantity(_COUNT, "other", "needed"),
    "mark": Quantity(ANY, "other", "needed"),
    "setting": Quantity(ANY, "other", "needed"),
    "year": Quantity(YEAR, "other", "optional"),
    "length_bins": Quantity(POSITIVE, "other"),
    "ages": Quantity(ANY, "other"),
    "age_labels": Quantity(NOT_NEGATIVE, "other"),
    "landings": Quantity(NOT_NEGATIVE, "yearly", "optional"),
    "cpue": Quantity(NOT_NEGATIVE, "yearly", "optional"),
    "survey": Quantity(NOT_NEGATIVE, "yearly", "optional"),
    "female_share": Quantity(FRACTION, "yearly"),
    "cv": Quantity(_CV, "yearly_or_one", "needed"),
    "timing": Quantity(FRACTION, "yearly_or_one", "needed"),
    "sample_size": Quantity(NOT_NEGATIVE, "yearly_or_one", "needed", has_sex=True),
    "lengths": Quantity(NOT_NEGATIVE, "year_by_class", "needed", has_sex=True, classes="length_bins"),
    "weight": Quantity(NOT_NEGATIVE, "by_class", has_sex=True, classes="length_bins"),
    "maturity": Quantity(FRACTION, "by_class", has_sex=True, classes="length_bins"),
    "age_composition": Quantity(NOT_NEGATIVE, "year_by_class", "needed", has_sex=True, classes="age_labels"),
}


@dataclass(frozen=True)
class Meaning:
    """Written as a quantity, then whose it is, then a sex: `lengths survey female`."""

    quantity: str
    subject: str | None = None
    sex: str | None = None

    @classmethod
    def parse(cls, text: str) -> "Meaning":
        name, *words = text.split() or [""]
        if not (quantity := QUANTITIES.get(name)):
            close = get_close_matches(name, QUANTITIES, n=1)
            hint = f"Did you mean {close[0]}" if close else f"Use one of: {', '.join(QUANTITIES)}"
            raise ValueError(f"'{name[:40]}' is no meaning. {hint}")
        sex = words.pop() if quantity.has_sex and words and words[-1] in SEXES else None
        subject = words.pop() if words and quantity.subject != "none" else None
        is_named = (
            re.fullmatch(_SUBJECTS.get(name, _NAME), subject, re.ASCII) if subject else quantity.subject != "needed"
        )
        if words or not is_named:
            whose = {"count": " NAME", "setting": " TABLE.KEY", "mark": " NUMBER"}.get(name)
            whose = whose or {"none": "", "optional": " [name]", "needed": " name"}[quantity.subject]
            raise ValueError(f"write '{text[:60]}' as: {name}{whose}{' [male or female]' * quantity.has_sex}")
        return cls(name, subject, sex)

    @property
    def kind(self) -> Quantity:
        return QUANTITIES[self.quantity]

    @property
    def series(self) -> str:
        """The name by which its CV, its timing and its lengths refer to it."""
        return self.subject or self.quantity

    @property
    def words(self) -> str:
        """For messages: `survey timing`."""
        parts = (self.subject, self.sex, self.quantity) if self.kind.shape != "other" else (str(self),)
        return " ".join(part for part in parts if part).replace("_", " ")

    def __str__(self) -> str:
        return " ".join(part for part in (self.quantity, self.subject, self.sex) if part)
