"""Classes of age. Ages run down the rows."""

from dataclasses import dataclass
from functools import cache

import casadi as ca
import numpy as np

from assess.assessment.arrays import Matrix


@cache
def _ageing(ages: int) -> Matrix:
    """Gives the ages after the first: each moves up by one, and the last keeps its own survivors."""
    moves = np.eye(ages, k=-1)
    moves[-1, -1] = 1
    return ca.sparsify(ca.DM(moves[1:]))


@dataclass(frozen=True)
class Ages:
    """`survivors_only` omits, at equilibrium, the animals that enter the last age that year.

    `entrants_only` replaces that age's own survivors with its entrants' survivors. Both are IFOP's programs.
    With `none`, all die on leaving the last age.
    """

    equilibrium_plus_group: str = "textbook"
    plus_group: str = "textbook"

    def advance(self, numbers: Matrix, survival: Matrix, recruits: Matrix) -> Matrix:
        survivors = numbers * survival
        if self.plus_group == "none":
            return ca.vertcat(recruits, survivors[:-1])
        if self.plus_group == "entrants_only":
            return ca.vertcat(recruits, survivors[:-2], survivors[-2] * (1 + survival[-1]))
        return ca.vertcat(recruits, _ageing(numbers.numel()) @ survivors)

    def survivorship(self, total_mortality: Matrix) -> Matrix:
        ages = total_mortality.numel()
        reaching = ca.exp(-(ca.DM(np.tri(ages, k=-1)) @ total_mortality))
        if self.equilibrium_plus_group == "none":
            return reaching
        last_survival = ca.exp(-total_mortality[-1])
        accumulation = (last_survival if self.equilibrium_plus_group == "survivors_only" else 1) / (1 - last_survival)
        return ca.vertcat(reaching[:-1], reaching[-1] * accumulation)
