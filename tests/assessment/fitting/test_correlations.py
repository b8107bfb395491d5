import casadi as ca
import numpy as np
import polars as pl
import pytest

from assess.assessment.fitting.correlations import correlation_tables
from assess.assessment.fitting.fit import fit_model
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.tables import parameter_table


def test_those_of_a_straight_line_are_the_textbooks():
    """With x = 1, 2, 3 and unit errors, the covariance of intercept and slope is [[14, -6], [-6, 3]] / 6."""
    parameters = Parameters()
    held, intercept, slope = ca.vertsplit(parameters.deviations(Label("line", "model.line"), [1, 2, 3]))
    line = intercept + slope * ca.DM([1, 2, 3])
    terms = {"data": ca.sumsqr(line - ca.DM([3, 4, 5])) / 2, "to its bound": (held - 20) ** 2}
    fit = fit_model(parameters, terms, FitSettings(starts=1), line[0])
    trajectory = {"spawning_biomass_t": line, "fishing_mortality": ca.vertcat(held, held, slope)}
    found = correlation_tables(fit.estimates, parameter_table(fit), trajectory, [2001, 2002, 2003])

    assert found["parameter_correlations"].rows() == [(2, 3, pytest.approx(-6 / np.sqrt(14 * 3), abs=1e-6))]
    yearly = found["trajectory_correlations"]
    assert yearly.height == 6  # four have an error, as the F of 2001 and 2002 is held
    # var(a + b) = var(a + 3b) = 5/6, their covariance is -1/6, and that of a + b with b is -1/2.
    first = yearly.filter(pl.col("year") == 2001, other_year=2003)
    assert dict(first.select("other_quantity", "correlation").rows()) == pytest.approx(
        {"spawning_biomass_t": -0.2, "fishing_mortality": -0.5 / np.sqrt(5 / 6 * 0.5)}, abs=1e-6
    )
