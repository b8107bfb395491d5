"""The times in a year at which its CBA is advised."""

from dataclasses import dataclass
from typing import Literal

MilestoneName = Literal["initial", "revised"]
DatedEdition = tuple[int, str]  # the year advised, and the milestone's name


@dataclass(frozen=True)
class Milestone:
    name: MilestoneName
    order: int
    data_lag: int  # from the data's last year to the year advised
    refishes: bool  # the CBA is of the data's last year, fished again at the target F

    @property
    def is_first(self) -> bool:
        return not self.order

    def last_data_year(self, advised_year: int) -> int:
        return advised_year - self.data_lag


MILESTONES: dict[str, Milestone] = {
    one.name: one
    for one in (
        Milestone("initial", order=0, data_lag=1, refishes=False),
        Milestone("revised", order=1, data_lag=0, refishes=True),
    )
}
FIRST = min(MILESTONES.values(), key=lambda one: one.order)


def in_time(edition: DatedEdition) -> tuple[int, int]:
    """The key that sorts editions."""
    return edition[0], MILESTONES[edition[1]].order


def comes_before(one: DatedEdition, other: DatedEdition) -> bool:
    return in_time(one) < in_time(other)
