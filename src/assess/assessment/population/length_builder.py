"""A length-structured population of one sex."""

import casadi as ca

from assess.assessment.arrays import Matrix
from assess.assessment.fitting.likelihoods import normal_penalty
from assess.assessment.fitting.settings import Estimated, start_of
from assess.assessment.inputs.length_settings import GROWTH_SPREAD, LengthModelSettings
from assess.assessment.population import lengths
from assess.assessment.population.builder import RECRUITMENT_DEVIATION, Bounds, Builder, growth_bounds
from assess.assessment.population.dynamics import run_years
from assess.assessment.population.structured import StructuredPopulation
from assess.errors import Refusal

_SEX = "combined"


class LengthBuilder(Builder[LengthModelSettings]):
    def population(self) -> StructuredPopulation:
        model = self._model
        structure, natural_mortality = self._structure()
        sex = self._sex(_SEX, ca.MX(ca.DM(self._bins)), ca.DM.eye(len(self._bins)), natural_mortality)
        spawning = self._spawning(sex, structure)
        mean_recruits, first_mortality = spawning.unfished_recruits, sex.total_mortality[:, 0]

        is_truncated = model.conventions.first_year == "recent_cohorts_only"
        more_columns = {}
        if is_truncated:
            drawn = self._multipliers_from_first_year()
            more_columns["drawn_recruits_millions"] = mean_recruits * drawn
            first, multipliers = structure.recruit_shares * mean_recruits * drawn[0], drawn[1:]
        else:
            first = mean_recruits * structure.survivorship(first_mortality)
            multipliers = self._recruitment_multipliers()
        cohorts = mean_recruits * self._initial_multipliers(_SEX, model.recruitment.initial_cohorts, is_truncated)
        for cohort in reversed(ca.vertsplit(cohorts)):
            first = structure.advance(first, ca.exp(-first_mortality), cohort)

        numbers, later = run_years([first], [sex.total_mortality], [multipliers], spawning, structure)
        return StructuredPopulation(
            [sex],
            numbers,
            ca.vertcat(cohorts[0], later),
            spawning,
            structure,
            self._per_recruit_timing,
            more_columns={"mature_biomass_t": numbers[0].T @ spawning.output, **more_columns},
        )

    def _structure(self) -> tuple[lengths.Lengths, Matrix]:
        model, bins = self._model, self._bins
        life, width = model.life_history.by_sex()[_SEX], bins[1] - bins[0]
        smallest_scale = lengths.SMALLEST_GAMMA_SCALE * width
        if scale := life.growth_scale_mm:
            lowest = min([start_of(scale), *((scale.bounds or []) if isinstance(scale, Estimated) else [])])
            if lowest < smallest_scale:
                raise Refusal(
                    f"model.life_history.combined.growth_scale_mm must be at least {smallest_scale:g} with bins of "
                    f"{width:g} mm. Raise it, or use normal growth."
                )
        spread_bounds = (0.02, 2.0) if model.growth == "normal" else (smallest_scale, bins[-1])
        safety_bounds = growth_bounds(life.asymptotic_length_mm) | {
            GROWTH_SPREAD[model.growth]: spread_bounds,
            "recruit_length_mm": (bins[0] / 2, bins[-1]),
            "recruit_length_sd_mm": (width / 5, bins[-1] / 2),
            "natural_mortality": (0.01, 5.0),
        }
        asymptotic, rate, spread, mean, sd, mortality = self._declare(life, "life_history", None, _SEX, safety_bounds)
        normal = lengths.midpoint_transition if model.conventions.growth_at_midpoints else lengths.normal_transition
        transition = normal if model.growth == "normal" else lengths.gamma_transition
        matrix = transition(bins, lengths.mean_increment(bins, asymptotic, rate), spread)
        return lengths.Lengths(matrix, lengths.recruit_shares(bins, mean, sd)), mortality

    def _multipliers_from_first_year(self) -> Matrix:
        """In IFOP's program the first year's deviation sizes that year's oldest cohort."""
        sd, parameters = self._model.recruitment.deviation_sd, self._parameters
        if not sd:
            return ca.MX.ones(len(self._years))
        is_centred = self._model.conventions.recruitment_deviations_sum_to_zero
        declare = parameters.centred_deviations if is_centred else parameters.deviations
        deviations = declare(RECRUITMENT_DEVIATION, self._years)
        self.penalties["recruitment_deviations"] = normal_penalty(deviations, sd)
        return ca.exp(deviations)

    def _logistic_axis(self) -> tuple[Matrix, Bounds]:
        bins = self._bins
        return bins, {"length_50_mm": (bins[0] / 2, bins[-1]), "width_mm": ((bins[1] - bins[0]) / 5, bins[-1])}
