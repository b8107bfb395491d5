"""The kinds of slip, where each applies, and the data that a right message would name."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from . import edits
from .edits import Edit, every_year, index_times, landings_times, last_year, latest, one_of_last, settings_times
from .stocks import PRODUCTION, Stock


@dataclass(frozen=True)
class Blame:
    datasets: frozenset[str]
    pattern: str

    def is_named_in(self, text: str) -> bool:
        return bool(re.search(self.pattern, text, re.IGNORECASE))


def _blame(pattern: str, *datasets: str) -> Blame:
    return Blame(frozenset(datasets), pattern)


# Neither the verb nor a gear's selectivity names a series.
_CATCH = r"landings|(?<!hardly )\bcatch(es)?\b"
_CRUISE = r"(?<!selectivity\.)(?<!\()survey"
_LANDINGS = _blame(_CATCH, "landings")
# Where two series disagree in scale, nothing can tell which of them is wrong.
_SCALE = _blame(rf"{_CATCH}|{_CRUISE}", "landings", "abundance_indices")
_SURVEY = _blame(rf"{_CRUISE}|\bindex\b|indices", "abundance_indices")
_CPUE = _blame(r"cpue|\bindex\b|indices", "abundance_indices")
_INDICES = _blame(rf"{_CRUISE}|cpue|\bindex\b|indices", "abundance_indices")
_SIZES = r"\blengths\b|length (composition|sample|bin|frequenc)|\bbins?\b"
_LENGTHS = _blame(_SIZES, "length_compositions")
_LAST_BIN = _blame(_SIZES, "length_compositions", "biology")
_SEXES = _blame(rf"\bsex(es)?\b|{_SIZES}", "length_compositions")
_LENGTH_UNIT = _blame(rf"asymptotic|L∞|centimet|\bcm\b|{_SIZES}", "length_compositions", "biology")
_WEIGHTS = _blame(r"weight", "biology")
_MATURITY = _blame(r"maturity", "biology")
# `settings` is in no set: a caution about some other setting would not lead to this one, so it must be named.
_M = r"natural.mortality|(?-i:\bM\b)"
_K = r"growth|(?-i:\bk\b)"
_MORTALITY, _GROWTH, _EITHER = (_blame(pattern, "biology") for pattern in (_M, _K, f"{_M}|{_K}"))


def _has_lengths(stock: Stock) -> bool:
    return stock.model != PRODUCTION


def _has_sexes(stock: Stock) -> bool:
    return len(stock.sexes) > 1


@dataclass(frozen=True)
class Slip:
    name: str
    edit: Edit
    blame: Blame
    applies_to: Callable[[Stock], bool] = lambda stock: True
    is_known: bool = False  # as a fault before the checks were written, so catching it shows less


SLIPS = {
    slip.name: slip
    for slip in (
        Slip("landings_in_kg", landings_times(1000, every_year), _SCALE),
        Slip("latest_landings_in_kt", landings_times(0.001, latest(2, 4)), _LANDINGS),
        Slip("landings_extra_digit", landings_times(10, one_of_last(10)), _LANDINGS, is_known=True),
        Slip("last_landings_part_year", landings_times(0.4, last_year), _LANDINGS),
        Slip("landings_row_twice", edits.landings_row_twice, _LANDINGS, is_known=True),
        Slip("landings_year_lost", edits.landings_year_lost, _LANDINGS),
        Slip("landings_a_year_late", edits.landings_a_year_late, _LANDINGS),
        Slip("early_landings_in_kg", landings_times(1000, edits.before_the_last(12)), _LANDINGS),
        Slip("survey_in_kt", index_times("survey", 0.001, every_year), _SCALE),
        Slip("survey_misplaced_decimal", index_times("survey", 0.1, one_of_last(3)), _SURVEY),
        Slip("survey_a_year_early", edits.survey_a_year_early, _SURVEY),
        Slip("latest_cpue_in_other_unit", index_times("cpue", 2.5, latest(3, 7)), _CPUE, is_known=True),
        Slip("last_cpue_extra_digit", index_times("cpue", 10, last_year), _CPUE),
        Slip("landings_for_cpue", edits.landings_for_cpue, _blame(rf"cpue|{_CATCH}", "abundance_indices")),
        Slip("cpue_newest_first", edits.cpue_newest_first, _CPUE),
        Slip("indices_swapped", edits.swapped("indices", "series", "cpue", "survey"), _INDICES),
        Slip("index_cv_in_percent", edits.index_cv_in_percent, _INDICES),
        Slip("lengths_in_cm", edits.lengths_in_cm, _LENGTH_UNIT, _has_lengths),
        Slip("last_lengths_in_cm", edits.last_lengths_in_cm, _LENGTHS, _has_lengths),
        Slip("lengths_a_year_early", edits.lengths_a_year_early, _LENGTHS, _has_lengths),
        Slip("lengths_measured_otherwise", edits.lengths_measured_otherwise, _LENGTHS, _has_lengths),
        Slip("length_sources_swapped", edits.swapped("lengths", "source", "fleet", "survey"), _LENGTHS, _has_lengths),
        Slip("sexes_swapped", edits.swapped("lengths", "sex", "male", "female"), _SEXES, _has_sexes),
        Slip("bins_twice_as_wide", edits.bins_twice_as_wide, _LENGTHS, _has_lengths, is_known=True),
        Slip("last_bin_accumulated", edits.last_bin_accumulated, _LAST_BIN, _has_lengths, is_known=True),
        Slip("weights_in_kg", edits.weights_in_kg, _WEIGHTS),
        Slip("large_weights_zero", edits.large_weights_zero, _WEIGHTS, _has_lengths, is_known=True),
        Slip("weight_extra_digit", edits.weight_extra_digit, _WEIGHTS, _has_lengths),
        Slip("maturity_rows_shifted", edits.maturity_rows_shifted, _MATURITY, _has_lengths),
        Slip("immature_for_mature", edits.immature_for_mature, _MATURITY),
        Slip("mortality_by_month", settings_times("natural_mortality", 1 / 12), _MORTALITY),
        Slip("mortality_extra_digit", settings_times("natural_mortality", 10), _MORTALITY),
        Slip("growth_rate_extra_digit", settings_times("growth_rate", 10), _GROWTH, _has_lengths),
        Slip("growth_rate_by_month", settings_times("growth_rate", 1 / 12), _GROWTH, _has_lengths),
        Slip("asymptotic_length_in_cm", settings_times("asymptotic_length_mm", 0.1), _LENGTH_UNIT, _has_lengths),
        Slip("mortality_growth_swapped", edits.mortality_and_growth_swapped, _EITHER, _has_lengths),
    )
}
