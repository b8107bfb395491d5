"""The crustacean surveys' hauls, against the same sums made in SQL on the file itself."""

import duckdb
import pytest

from assess import api


def test_the_real_hauls_load_with_no_flag_and_give_the_stratified_mean(folder, reference):
    file = reference / "surveys/SurveyCrustaceos2003-2022.csv"
    assert "trawl_hauls: 39,651 rows, 2003 to 2022" in folder.run("ingest", file)
    folder.write("stocks/langostino_uas/stock.toml", '[survey]\nlatitude_step = "none"\ndepths_m = [100, 400]\n')
    expected = duckdb.execute(
        """WITH hauls AS (
            SELECT Year, floor(Prof / 100) AS band, Ycervjoh / ABkm / 1000 AS density FROM read_csv(?, sample_size = -1)
            WHERE Lat < -30.5 AND Prof >= 100 AND Prof < 400 AND ABkm > 0
        ), cells AS (
            SELECT Year, avg(density) AS mean, var_samp(density) / count(*) AS variance,
                sum(count(*)) OVER (PARTITION BY band) / sum(count(*)) OVER () AS weight
            FROM hauls GROUP BY Year, band
        ) SELECT sum(weight * mean) AS density, sqrt(sum(weight ** 2 * variance)) / density
        FROM cells GROUP BY Year HAVING count(*) = 3 ORDER BY Year""",
        [str(file)],
    ).fetchall()
    found = api.survey("langostino_uas", folder=folder.path).tables["survey_index"]
    assert len(expected) == 18
    assert found.filter(coverage=1).select("index", "cv").rows() == [pytest.approx(row) for row in expected]
