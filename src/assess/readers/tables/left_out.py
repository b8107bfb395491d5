"""Refusals that hold for a file's only table. Beside others, such a table is named and left out."""

from assess.errors import Refusal


class NoData(Refusal):
    def __init__(self, message: str, reason: str) -> None:
        super().__init__(message)
        self.reason = reason  # follows the name of the sheet


class NoHeader(Refusal):
    pass


class Incomplete(Refusal):
    """It lacks a year or a species, as a summary of other tables does."""

    def __init__(self, message: str, missing: list[str]) -> None:
        super().__init__(message)
        self.missing = missing
