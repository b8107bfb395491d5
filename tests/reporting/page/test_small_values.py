"""A stock that is barely fished, and one of a few tonnes, keep their digits wherever they are printed."""

import re

import pytest
from edited_example import INDEX, IS_CPUE, TONNES, where


def read(text):
    return float(text.replace(".", "").replace(",", "."))


def test_a_small_f_is_the_same_in_the_table_and_in_the_analysts_text(pez):
    pez.change("desembarques", TONNES / 50)
    pez.define("catchability = { start = 1 }", "catchability = 1")
    pez.folder.write("stocks/pez/background.md", "La F fue {{ fishing_mortality.2022 }} en 2022.")
    pez.load()
    pez.report()
    named = re.search(r"La F fue (0,00\d\d) en", pez.folder.text(pez.edition))[1]
    assert read(named) == pytest.approx(pez.table("trajectory").filter(year=2022)["fishing_mortality"][0], abs=5e-5)
    assert named in pez.folder.page(pez.edition).xpath("//*[@id='table-trajectory']//tr[td[1] = '2022']/td/text()")


def test_a_stock_of_a_few_tonnes_has_its_cba_to_two_digits(pez):
    pez.change("desembarques", TONNES / 4000)
    pez.change("indices", where(~IS_CPUE, INDEX, INDEX / 4000))
    pez.define("unfished_millions = { start = 100 }", "unfished_millions = { start = 0.025 }")
    pez.define("catchability = { start = 0.001 }", "catchability = { start = 4 }")
    pez.folder.write("stocks/pez/background.md", "Son {{ cba }}, con {{ spawning_biomass_t }} de BD.")
    pez.load()
    pez.report()
    # The guide's 10,380 t, over 4,000.
    assert re.search(r"Son 2,6( a \d,\d)? t, con", pez.folder.text(pez.edition))
    cells = pez.folder.page(pez.edition).xpath("//*[@id='table-trajectory']//tr/td[position() > 1]/text()")
    assert [cell for cell in cells if len(re.sub(r"\D", "", cell).lstrip("0")) < 2] == []
