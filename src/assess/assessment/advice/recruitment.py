"""The recruits that a projection is given."""

from dataclasses import dataclass

import casadi as ca

from assess.assessment.advice.population import Population
from assess.assessment.advice.settings import RecruitsOver
from assess.assessment.arrays import Matrix
from assess.errors import Refusal


@dataclass(frozen=True)
class Recruitment:
    """A multiple of the stock-recruit curve's recruits or, off the curve, of R0 whatever the spawners."""

    multiple: Matrix = 1.0
    on_curve: bool = True


def years_of(span: RecruitsOver, years: list[int], source: str = "The recruitment") -> slice:
    """Its places among the fitted years."""
    first, last = span.limits(years[-1])
    if not years[0] <= first <= last <= years[-1]:
        raise Refusal(
            f'{source} is of the years "{span.years}", but recruits are estimated from {years[0]} to {years[-1]}. '
            "Give a span within those."
        )
    return slice(years.index(first), years.index(last) + 1)


def mean_over(population: Population, years: list[int], span: RecruitsOver) -> Recruitment:
    """An expression of the estimates, so it carries their errors. They already show what the spawners did to them."""
    recruits = population.trajectory()["recruits_millions"][years_of(span, years)]
    is_geometric = span.average == "geometric"
    mean = ca.sum1(ca.log(recruits) if is_geometric else recruits) / recruits.numel()
    return Recruitment((ca.exp(mean) if is_geometric else mean) / population.unfished_recruits(), on_curve=False)
