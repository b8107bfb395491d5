// The objective of langostino amarillo north, with IFOP's conventions, written from its equations for TMB.
// Sex 0 is male and 1 female; gear 0 is the fleet and 1 the survey. A zero observation is missing.
#include <TMB.hpp>

template <class Type>
vector<Type> equilibrium(vector<Type> mortality) {
  int last = mortality.size() - 1;
  vector<Type> numbers(last + 1);
  numbers(0) = 1;
  for (int a = 1; a <= last; a++) numbers(a) = numbers(a - 1) * exp(-mortality(a - 1));
  numbers(last) *= exp(-mortality(last)) / (1 - exp(-mortality(last)));
  return numbers;
}

template <class Type>
Type half_square(Type x) { return 0.5 * x * x; }

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_VECTOR(bins);
  DATA_MATRIX(weight);       // bin by sex
  DATA_VECTOR(maturity);
  DATA_MATRIX(observed);     // year by landings, CPUE, survey, female share
  DATA_MATRIX(cv);
  DATA_ARRAY(counts);        // bin, year, sex, gear: proportions times sample size
  DATA_IVECTOR(q_block);
  PARAMETER_VECTOR(first_age_length_mm);
  PARAMETER_VECTOR(length_cv);
  PARAMETER_MATRIX(age_50);  // sex by gear
  PARAMETER_MATRIX(width);
  PARAMETER_MATRIX(fishing_mortality);  // year by sex
  PARAMETER(unfished_millions);
  PARAMETER_VECTOR(recruitment_deviation);
  PARAMETER_MATRIX(initial_deviation);  // age by sex
  PARAMETER_VECTOR(catchability);       // the CPUE's, then the survey's by block

  const int years = observed.rows(), ages = initial_deviation.rows(), lengths = bins.size();
  const Type M = 0.3, sigma = 0.6, asymptote[] = {52.8, 45.6}, rate[] = {0.151, 0.174};
  const Type share = 0.5000036, recruits[] = {exp(unfished_millions) * share / (1 - share), exp(unfished_millions)};
  const Type half = (bins(1) - bins(0)) / 2;
  Type total = (recruitment_deviation * recruitment_deviation).sum() / (2 * sigma * sigma);
  total += half_square(recruitment_deviation.sum() / sigma);
  for (int block = 1; block < catchability.size(); block++) total += half_square(catchability(block) / 1000.05);

  matrix<Type> predicted(years, 4), caught(years, 2);
  vector<Type> spawning(years), biomass(years), entering(years);
  predicted.setZero();
  biomass.setZero();
  Type unfished = 0;
  for (int sex = 0; sex < 2; sex++) {
    total += half_square((first_age_length_mm(sex) - log(19)) / 0.1) + half_square((length_cv(sex) - log(0.1)) / 0.1);
    matrix<Type> key(lengths, ages);
    vector<Type> fleet(ages), survey(ages), mean_weight(ages), output(ages);
    for (int a = 0; a < ages; a++) {
      Type mean = asymptote[sex] - (asymptote[sex] - exp(first_age_length_mm(sex))) * exp(-rate[sex] * a);
      Type sd = exp(length_cv(sex)) * mean, below = pnorm((bins(0) - half - mean) / sd);
      for (int l = 0; l < lengths; l++) {
        Type above = pnorm((bins(l) + half - mean) / sd);
        key(l, a) = above - below;
        below = above;
      }
      key.col(a) /= key.col(a).sum();
      mean_weight(a) = (key.col(a).array() * weight.col(sex).array()).sum();
      output(a) = (key.col(a).array() * weight.col(sex).array() * maturity).sum();
      fleet(a) = invlogit(log(19) * (a + 1 - exp(age_50(sex, 0))) / exp(width(sex, 0)));
      survey(a) = invlogit(log(19) * (a + 1 - exp(age_50(sex, 1))) / exp(width(sex, 1)));
      total += half_square(initial_deviation(a, sex) / sigma);
    }
    vector<Type> deviations = initial_deviation.col(sex);
    vector<Type> numbers = recruits[sex] * equilibrium<Type>(M + exp(fishing_mortality(0, sex)) * fleet) * exp(deviations);
    for (int t = 0; t < years; t++) {
      vector<Type> F = exp(fishing_mortality(t, sex)) * fleet, Z = F + M, survival = exp(-Z);
      vector<Type> midyear = numbers * exp(-Type(0.5) * Z);
      vector<Type> sampled[] = {numbers * F / Z * (Type(1) - survival), midyear * survey};
      predicted(t, 0) += (sampled[0] * mean_weight).sum();
      predicted(t, 1) += exp(catchability(0)) * (midyear * fleet * mean_weight).sum();
      predicted(t, 2) += exp(catchability(q_block(t))) * (sampled[1] * mean_weight).sum();
      caught(t, sex) = sampled[0].sum();
      biomass(t) += (numbers * mean_weight).sum();
      spawning(t) = (numbers * exp(-Type(0.67) * Z) * output).sum();
      entering(t) = numbers(0);
      for (int gear = 0; gear < 2; gear++) {
        vector<Type> at_length = key * vector<Type>(sampled[gear] / sampled[gear].sum());
        for (int l = 0; l < lengths; l++)
          if (counts(l, t, sex, gear) > 0) total -= counts(l, t, sex, gear) * log(at_length(l) + 1e-30);
      }
      if (t + 1 == years) break;
      vector<Type> survivors = numbers * survival;
      numbers.tail(ages - 1) = survivors.head(ages - 1);
      numbers(ages - 1) += survivors(ages - 1);
      numbers(0) = recruits[sex] * exp(recruitment_deviation(t));
    }
    vector<Type> natural(ages);
    natural.fill(M);
    unfished = recruits[sex] * exp(-0.67 * M) * (equilibrium<Type>(natural) * output).sum();
  }
  for (int t = 0; t < years; t++) {
    predicted(t, 3) = caught(t, 1) / caught.row(t).sum();
    for (int series = 0; series < 4; series++)
      if (observed(t, series) > 0) total += half_square(log(observed(t, series) / predicted(t, series)) / cv(t, series));
  }
  ADREPORT(biomass);
  ADREPORT(spawning);
  ADREPORT(entering);
  ADREPORT(unfished);
  return total;
}
