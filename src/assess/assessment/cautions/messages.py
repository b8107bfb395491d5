"""Each kind of caution: the data that it is about; and what was seen, why it matters and what to do.

templates/cautions/ has the Spanish of each.
"""

# Two optima closer than this are within each other's 95 % interval.
NEAR_OPTIMUM = 1.92

_LANDINGS = {
    "landings_jump": "the landings of {years} are {used} t, where the years beside them have about {fitted} t. The "
    "stock's size is scaled to its catches. Unless that is true, check for a digit, a unit or a missing part.",
    "landings_step": "the landings change by a factor of {used} in {years}, and stay there. A change of unit would "
    "look like a boom or a collapse. Check that every year is in tonnes.",
    "low_last_landings": "the landings of {years} are {used} t, under half of the {fitted} t or more of the three "
    "years before. That year's F decides the status. Check that they cover the whole year, and every fleet.",
    "revised_landings": "the landings of {years} are far from those that this edition carried: {used} t in the last, "
    "for {fitted} t. A file of one fleet that does not name it, or names it anew, does that. If it is no revision, "
    "withdraw it, and load it with the fleet's name.",
    "fished_when_closed": "the landings of {years} are zero, but the fleet has catch rates or lengths then. The fit "
    "takes F as zero. Load those landings or, if there were none, omit those data.",
    "closed_last_year": "nothing was landed in {years}. The status shows no overfishing for that reason alone. If the "
    "zero only holds a place, load the landings.",
    "impossible_landings": "the landings are usually {used} t, more than any fishery has ever taken. The CBA is in "
    "their unit. If they are kilograms, load them with --set unit=kg.",
    "landings_against_index": "the landings are usually {used} times the biomass that the index '{subject}' implies. "
    "The stock's size follows from both. Check that both are in tonnes, that no two series were swapped, and its "
    "catchability.",
    "repeated_landings": "the landings of {years} add up identical rows, which other years do not have. "
    "A row pasted twice doubles a catch. Check that they are different landings.",
    "absent_part": "the landings of {years} have nothing for the {detail} '{subject}', which has about {fitted} t in "
    "the years beside them. The fit takes the rest for the whole catch. Load it, as 0 if there was none.",
    "accepted_part": "the landings of {years} lack a part, and data.accept_part_years takes them as whole. F is then "
    "too low. Load the rest once it is known.",
    "landings_against_quota": "the landings are usually {used} times the quota. One of the two is probably in another "
    "unit, and the CBA is in that of the landings. Check both.",
    "strained_catch": "with its expected recruits the stock could supply only {fitted:,.0f} t of the {used:,.0f} t of "
    "{subject}, so the fit raised them. Check that catch, and model.recruitment.virgin_biomass_t.",
    "assumed_landings": "the landings of {years} are an assumption. That year's F holds only if they come true. Fit "
    "again once they are known.",
}
_INDICES = {
    "index_jump": "the index '{subject}' of {years} is {used}, where the years beside it have about {fitted}. One such "
    "value can move the whole trend. Check it for a digit or a unit, or leave it out with data.omit.",
    "index_step": "the index '{subject}' changes by a factor of {used} in {years}, and stays there. The model reads "
    "that as a change in the stock. If its unit or its method changed, correct it or add catchability_changes.",
    "spliced_index": "the index '{subject}' was loaded again at {used} times its earlier values, but {years} keep the "
    "old ones. Two scales in one series make a false trend. Load those years anew, or set data.omit or "
    "catchability_changes.",
    "odd_cv": "the index '{subject}' has a CV of {used} in {years}. The CV is its weight in the fit, and that one is "
    "hardly possible. Check that it is a standard error over the mean, as a fraction.",
    "copied_index": "the index '{subject}' has the same values as '{detail}'. The same data would count twice. Check "
    "which column was loaded as each.",
    "absent_index": "the model declares the index '{subject}', and no value of it is loaded. The fit has less to go by "
    "than its settings say. Load it, or remove it from model.indices.",
    "stale_index": "the index '{subject}' ends in {years}, {used} years before the landings do. It says nothing of the "
    "stock since. Load its later values, if there are any.",
    "no_recent_data": "no index or length sample is later than {years}. The last {used} years, and with them the "
    "status and the CBA, follow from the catches alone. Load the later data.",
    "timing_from_month": "the index '{subject}' is fitted at {used} of the year in {years}, from its month, and not at "
    "the setting's {fitted}. The stock falls through the year. If the month is wrong, load a timing.",
    "index_outlier": "the index '{subject}' of {years} is {used}, and the model expects {fitted}. It pulls the fit "
    "away from the other data. Check that value, raise its CV, or leave it out with data.omit.",
    "index_misfit": "the model misses the index '{subject}' by {used} times its stated error. The data contradict each "
    "other, so the advice is less sure than its range says. Check its years, its values and its CV.",
    "index_shift": "against '{detail}', the index '{subject}' changes by a factor of {used} in {years}, and stays "
    "there. The fit follows neither well. If the unit or the method of either changed, correct it or add "
    "catchability_changes.",
    "index_drift": "against '{detail}', the index '{subject}' changes by a factor of {used} over {years}. They tell "
    "different trends, and the fit lies between them. Check the years and the order of both, or leave one out with "
    "data.omit.",
    "odd_catchability": "the index '{subject}' is a biomass, and sees {used} times the stock that the landings imply. "
    "The CBA is scaled to the landings. Check that both are in tonnes, and that no two series were swapped.",
}
_LENGTHS = {
    "small_samples": "the {subject} lengths of {years} have fewer animals than the sample size of {fitted}, and "
    "as few as {used}. Each is weighted by its own count. Load the rest, if there are more.",
    "size_over_count": "the {subject} lengths of {years} state a sample size of {used}, but hold {fitted} animals. "
    "They weigh more than they can. Correct the size or the frequencies.",
    "pooled_sizes": "the {subject} lengths of {years} pool samples of different sizes, which were added: {used} in the "
    "last. If each row states the whole year's size, give them all the same.",
    "other_bins": "the {subject} lengths of {years} are in bins of {used} mm, and the biology in bins of {fitted} mm. "
    "They were matched with each label as the {detail} of its class, and another reading would shift them. If that is "
    "wrong, load them in the biology's bins.",
    "copied_lengths": "the {subject} lengths of {years} are identical. A sample that was copied counts twice. Check "
    "those years.",
    "stale_lengths": "the {subject} lengths end in {years}, {used} years before the landings do. Recent recruits are "
    "then poorly known. Load the later samples, if there are any.",
    "absent_lengths": "the settings give the {subject} a selectivity to estimate, and no lengths of it are loaded. Its "
    "curve then rests on other data. Load them, or fix that curve.",
    "length_outlier": "the {subject} lengths of {years} are far from the model's: a mean of {used} mm against "
    "{fitted}. One sample can invent a year class. Check it, or leave it out with data.omit_lengths.",
    "length_misfit": "over all years, the model puts {used:.0%} of the {subject} lengths in other bins than the data "
    "do. It then takes the gap for fishing mortality. Check the lengths' unit and labels, the growth and the "
    "selectivity.",
    "extreme_recruits": "the recruits of {years} are {used} times the usual, and rest on the last lengths alone. The "
    "CBA counts on them. Check those samples.",
    "truncated_lengths": "the length bins end at {used} mm, and growth takes {fitted:.0%} of the oldest animals beyond "
    "them. The model drops that tail. If the last bin holds all larger animals, label it with a plus, as 42+; "
    "otherwise, extend the bins.",
    "piled_lengths": "the {subject} lengths of {years} end in a heap at {used} mm. The model takes the larger animals "
    "for dead. If that class holds them all, label it with a plus, as 42+.",
    "swapped_sexes": "the {detail}s are larger in the lengths, and smaller in model.life_history. The spawning biomass "
    "is the females'. Check which sex is which in both.",
}
_BIOLOGY = {
    "falling_biology": "the {subject} falls from {fitted} to {used} at {detail}. Spawning biomass is weight times "
    "maturity. Check that value, and the order of the column.",
    "odd_weights": "an animal of {used} mm weighs {fitted} g in the biology. That is far from any fish or crustacean. "
    "Check the units of both.",
    "odd_maturity": "the maturity reaches one half at {used} mm, and the asymptotic length is {fitted} mm. F_RMS "
    "depends on when the animals spawn. Check the maturity and the growth.",
    "extended_biology": "the biology ends at {used} mm, and the lengths in a plus group. Weights to {fitted} mm were "
    "extrapolated, with the last maturity. Load them, if they are known.",
}
_SETTINGS = {
    "growth_against_lengths": "the asymptotic length is {used} mm, and 99 % of the lengths are under {fitted} mm. The "
    "model reads the gap between them as mortality. Check asymptotic_length_mm, which is in millimetres, and the "
    "lengths' unit.",
    "few_ages": "with so few ages, the model misses {used:.0%} of the unfished biomass, as its plus group does not "
    "grow. F_RMS and the status are then off. Raise model.ages to {fitted}.",
    "odd_mortality": "the natural_mortality is {used}, and {detail} suggests about {fitted}. M scales the stock and "
    "F_RMS. Check both: rates are per year.",
    "swapped_rates": "the natural_mortality is {used} and the growth_rate {fitted}, and the data fit much better the "
    "other way round. M scales the stock and F_RMS. Check both against their source.",
    "unequal_weights": "the weights of {subject} are {used} times those of january_weight_g. Catches are turned into "
    "numbers by them. Check that all are in grams.",
    "default_breaks": "the {detail} of {subject} in {years} is the setting's {used}, where the year before has its own "
    "{fitted}. The series then changes for no reason. Load that column, or change the setting.",
    "unused_setting": "the setting {subject} has no effect: {detail}. Correct it, or remove it.",
    "large_discards": "the setting {subject} is {used:.0%}. That is far more than most fisheries discard. Check its "
    "decimal point.",
    "stale_fixed_f": "the status and the CBA use a fixed {subject} of {used:.3g}, but this fit gives {fitted:.3g}. "
    "Update or remove advice.fixed_mortalities.",
    "misnamed_recruitment": "the '{subject}' recruitment is {used:,.0f} million, and the mean {fitted:,.0f}. "
    "Name another year in advice.{subject}_recruitment.",
    "low_equilibrium": "fishing at {subject} leads to {used:.0%} of B0, where the target is {fitted:.0%}. The advice "
    "would not keep the stock at BD_RMS. Raise advice.msy_spr, or check msy_depletion and the steepness.",
    "high_target_f": "{subject} is an F of {used}, and the highest fitted is {fitted}. Such an F has never been seen, "
    "so the target hardly limits the catch. Check the maturity, the fleet's selectivity and advice.msy_spr.",
    "assumed_parameters": "assumed, not estimated: {detail}. Over the values tried, the CBA runs from {used:,.0f} to "
    "{fitted:,.0f} t. Only a longer index can narrow that.",
    "untried_parameters": "assumed, not estimated: {detail}. No other value was fitted, so the CBA's range leaves that "
    "doubt out. List some under assumptions.",
    "other_inputs": "the data are not this edition's public inputs. Its results may differ from the published ones.",
    "changed_settings": "your settings change the bundled edition in: {detail}. Its results may differ from the "
    "published ones.",
    "overridden_settings": "the edition has its own value of: {detail}. Editing stock.toml will not change that.",
}
_FIT = {
    "early_penalty": "a penalty of {used} ties the first two years' F to the mean of the series, and the advice "
    "depends on it. Unless the stock was already fished that hard, set {subject} = 0.",
    "capped_f": "F is at its cap of {used} in {years}. Those years' data ask for more, so the biomass, the status and "
    "the CBA depend on that cap. Check their landings, and model.conventions.fishing_mortality_cap.",
    "capped_last_f": "F is at its cap in the last year: the model removes {fitted:,.0f} t of {used:,.0f} t. The CBA "
    "may be too high, and its risk is understated. Check those landings, and the cap.",
    "possible_cap": "the original model caps F at {used}. The biomass, the status and the CBA may depend on that cap. "
    "Fit it here to see how much.",
    "at_bound": "at its bound of {used:.4g}: {detail}. The errors leave it out. See {subject}.",
    "undetermined": "not determined by the data: {detail}. They move neither the status nor the CBA. Fixing them "
    "would change nothing.",
    "rival_optimum": "another optimum, {detail} higher, gives a mean CBA of {fitted:,.0f} t, against {used:,.0f} t. "
    "{verdict} Compare them in optima.csv.",
    "untuned_optimum": "under these weights another optimum, {detail} lower, gives a mean CBA of {fitted:,.0f} t, "
    "against {used:,.0f} t. The advice is that of the one where data.weighting was tuned. Compare them in optima.csv.",
    "vague_size": "the last spawning biomass has a CV of {used}. The data say little of the stock's size. Fix a "
    "survey's catchability, or give it a prior.",
    "cba_above_catches": "the CBA of {used} t is {fitted} times the second largest catch. The stock has hardly "
    "been seen under such fishing. Check the landings, and consider raising the quota by steps.",
    "zero_cba": "the CBA's error is so large that its lower limit is negative, and is given as zero. More data, or a "
    "prior on a catchability, would narrow it.",
    "not_sustained": "the CBA cannot be taken every year: at the same F, the catch tends to {fitted:,.0f} t. Do not "
    "take it for a long-term quota.",
    "convention_decides": "without the convention {subject}, the status is {detail}, and the mean CBA {fitted:,.0f} t. "
    "The advice rests on a limit, and not on the data. See the report's annex.",
    "status_changes": "{subject}, the status is {detail}: BD/B0 {used:.2f}, mean CBA {fitted:,.0f} t. The status "
    "depends on that choice. See variants.csv.",
    "weights_decide": "with other weights on the lengths, the mean CBA runs from {used} to {fitted} t. The "
    "lengths and the indices disagree. Compare them in variants.csv, and review data.sample_size.",
    "better_optimum": "a jittered start found a better optimum, {fitted:.3f}. The advice is not that of the best fit. "
    "Raise fit.starts, and fit again.",
    "failed_diagnostics": "the fit fails {used} of {fitted} diagnostics: {detail}. Its errors may be understated. See "
    "diagnostics.csv.",
    "failed_refit": "{subject}, the fit failed: {detail}",
    "unmixed_chains": "the chains fall short in {detail}. Their quantiles are not yet reliable. Raise "
    "diagnostics.draws.",
    "divergences": "{used} draws diverged. The chains may miss part of the posterior, and more draws would not help. "
    "Raise diagnostics.target_acceptance, or give the vaguest parameters a prior.",
}
_ACCOUNT = {
    "left_out": "the values of '{subject}' in {years} are loaded, and not fitted. {detail}",
    "left_out_lengths": "the {subject} lengths of {years} are loaded, and not fitted. {detail}",
}

MESSAGES = {
    kind: (dataset, text)
    for dataset, texts in {
        "landings": _LANDINGS,
        "abundance_indices": _INDICES,
        "length_compositions": _LENGTHS,
        "biology": _BIOLOGY,
        "settings": _SETTINGS,
        "fit": _FIT,
        "account": _ACCOUNT,
    }.items()
    for kind, text in texts.items()
}

# What was done to measure the effect of each kind that has one.
TRIED = {
    "landings_jump": "With landings like those beside them",
    "revised_landings": "With the carried landings",
    "landings_step": "Without that step",
    "repeated_landings": "Without the copies",
    "absent_part": "With that part as in those years",
    **dict.fromkeys(("index_jump", "index_outlier"), "Without that value"),
    **dict.fromkeys(("index_step", "index_shift", "spliced_index"), "With the series on one scale"),
    "index_drift": "Without that index",
    "swapped_rates": "With the two exchanged",
    "early_penalty": "Without it",
    "odd_cv": "With a CV of 0.2",
    "default_breaks": "With the earlier value",
    "size_over_count": "Weighted by their count",
    "copied_lengths": "Without the copies",
    "length_outlier": "Without those samples",
    "extreme_recruits": "Without the last year's lengths",
    **dict.fromkeys(("truncated_lengths", "piled_lengths"), "With the last bin as a plus group"),
    "falling_biology": "Without that fall",
    **dict.fromkeys(("at_bound", "capped_f"), "Past that bound, by a rough estimate"),
}


def optimum_verdict(gap: float) -> str:
    if gap < NEAR_OPTIMUM:
        return "The data hardly choose between them."
    return f"The data favour the one used, as that gap is over {NEAR_OPTIMUM}."
