"""Langostino north's scenarios and conventions. Expected values are from a separate implementation of the model."""

import pytest
from helpers import NORTH


@pytest.mark.parametrize(
    ("name", "depletion"),
    [
        ("c1", 0.436),
        ("c2", 0.461),
        ("c3", 0.418),
        ("c4", 0.398),
        ("fishing_mortality_cap", 0.185),
        ("equilibrium_plus_group", 0.381),
        ("recruitment_deviations_sum_to_zero", 0.396),
    ],
)
def test_each_variants_depletion(fitted, name, depletion):
    assert fitted.table(NORTH, "variants").filter(name=name)["depletion"].item() == pytest.approx(depletion, abs=1e-3)


def test_francis_weights_leave_the_depletion_as_ifop_printed(fitted):
    assert fitted.table(NORTH, "variants").filter(name="s3")["depletion"].item() == pytest.approx(0.41, abs=0.005)


def test_the_summary_says_that_the_cap_decides_the_status(fitted):
    summary = fitted.opening(NORTH)
    assert "Sin el tope de F, el stock estaría agotado" in summary
    assert "de 0,41 a 0,19" in summary
