"""Each family finds a simulated trend that the nominal index misses."""

import numpy as np
import polars as pl
import pytest
from logbook_truth import POSITIVE, STOCK, SUCCESS, VESSEL_SD, relative, set_up, simulate, table
from scipy import stats


@pytest.mark.parametrize(
    ("family", "errors", "truth"),
    [
        ("gamma", "gamma", POSITIVE),
        ("lognormal", "lognormal", POSITIVE),
        ("mixed", "lognormal", POSITIVE),
        ("delta_gamma", "gamma", POSITIVE * SUCCESS),
        ("delta_lognormal", "lognormal", POSITIVE * SUCCESS),
        ("tweedie", "tweedie", POSITIVE * SUCCESS),
    ],
)
def test_the_year_effect_is_recovered(folder, family, errors, truth):
    set_up(folder, simulate(errors=errors))
    folder.run("cpue", *STOCK, "--family", family, "--no-pdf")
    index, fitted = table(folder, "index"), table(folder, "families")
    gaps = np.log(relative(index["index"]) / relative(truth))
    assert np.abs(gaps).max() < 0.07
    # The errors are of the size that the CV says.
    assert 0.001 < stats.chi2.cdf(((gaps / index["cv"].to_numpy()) ** 2).sum(), 9) < 0.999
    assert np.abs(np.log(relative(index["nominal"]) / relative(truth))).max() > 0.2
    assert table(folder, "residuals")["residual"].std() == pytest.approx(1, abs=0.06)
    if family == "mixed":
        assert fitted["vessel_sd"][0] == pytest.approx(VESSEL_SD, abs=0.1)
    else:
        assert fitted.sort("aic")["family"][0] == family
    if family == "tweedie":
        assert fitted["power"][0] == pytest.approx(1.5, abs=0.02)


def test_a_lognormal_on_years_alone_is_as_by_hand(folder):
    hauls = simulate(hauls=400).filter(pl.col("catch_kg") > 0)
    set_up(folder, hauls, "family = 'lognormal'\nfactors = []")
    folder.run("cpue", *STOCK)
    rates = hauls.select(year=pl.col("landed_at").dt.year(), log=(pl.col("catch_kg") / 1000).log())
    rates = rates.with_columns(centre=pl.mean("log").over("year"))
    squares, count = ((rates["log"] - rates["centre"]) ** 2).sum(), rates.height
    centres = rates.unique("year").sort("year")["centre"].to_numpy()
    np.testing.assert_allclose(table(folder, "index")["index"], np.exp(centres + squares / (count - 10) / 2), rtol=1e-7)
    density = stats.lognorm.logpdf(rates["log"].exp(), (squares / count) ** 0.5, scale=rates["centre"].exp())
    assert table(folder, "families")["aic"][0] == pytest.approx(2 * 11 - 2 * density.sum(), abs=1e-4)


def test_stepwise_drops_a_factor_without_effect(folder):
    hauls = simulate(hauls=5000).with_columns(zone=pl.format("z{}", pl.int_range(pl.len()) % 20))
    set_up(folder, hauls, "factors = ['zone', 'vessel', 'month', 'area']\nstepwise = true")
    assert "The factor zone was dropped" in folder.run("cpue", *STOCK, "--no-pdf")
    assert table(folder, "deviance")["term"].to_list() == ["null", "year", "vessel", "month", "area"]
