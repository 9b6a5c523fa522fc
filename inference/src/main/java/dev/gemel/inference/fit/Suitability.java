package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.inference.sample.Sample;
import java.util.Optional;

/** Which families a sample can be fitted in, and which are worth trying by default. */
final class Suitability {
  private static final int MAX_COUNT = 1_000_000;

  private final Sample sample;
  private final boolean negatives;
  private final boolean whole;
  private final boolean exactZero;
  private final int informative;
  private final long distinct;
  private final double largest;

  Suitability(Sample sample, WeightedSample cells) {
    this.sample = sample;
    negatives = sample.hasNegatives();
    whole = sample.isWhole();
    exactZero =
        cells.resolution() == 0
            && cells.list().stream().anyMatch(cell -> cell.isValue() && cell.low() == 0);
    informative = sample.size() - sample.rightCensored();
    distinct = cells.list().stream().filter(cell -> Double.isFinite(cell.high())).count();
    largest = cells.list().stream().mapToDouble(WeightedObservation::place).max().orElseThrow();
  }

  /** Why no member of the family could have generated the sample. */
  Optional<String> objection(Form form) {
    Family family = form.family();
    if (family == Family.CONSTANT) {
      return Optional.of("the values differ");
    }
    if (form.isDiscrete() && (!whole || largest > MAX_COUNT)) {
      return Optional.of("it is for whole numbers up to a million");
    }
    if (family == Family.BERNOULLI && largest > 1) {
      return Optional.of("it is for 0 and 1");
    }
    if (family.part() == Family.WEIBULL && exactZero && !negatives) {
      return Optional.of("its likelihood is infinite at an exact 0");
    }
    boolean positive =
        form.isDiscrete()
            || family == Family.PARETO
            || family == Family.LOGUNIFORM
            || (family.kind() == Family.Kind.LIFETIME && !form.shifted());
    return positive && negatives ? Optional.of("it has no negative values") : Optional.empty();
  }

  /** Why the family is not tried unless it is asked for. */
  Optional<String> reasonToSkip(Form form) {
    if (form.family() == Family.BINOMIAL && isBinary()) {
      return Optional.of("with one trial it is the Bernoulli");
    }
    int parameters = form.parameters().size();
    if (parameters > distinct + (sample.rightCensored() > 0 ? 1 : 0)
        || (parameters > 2 && informative < (form.family().parts() > 1 ? 5 : 3) * parameters)) {
      return Optional.of("there are too few values for its " + parameters + " parameters");
    }
    return Optional.empty();
  }

  /** Few small whole numbers that repeat. */
  boolean looksLikeCounts() {
    return whole
        && sample.censored() == 0
        && sample.resolution() <= 1
        && distinct < sample.size()
        && distinct <= LikelihoodQuadrature.MAX_EXACT_CELLS;
  }

  /** Whether nothing but 0 and 1 was seen, for which a continuous family makes no sense. */
  boolean isBinary() {
    return looksLikeCounts() && !negatives && largest == 1;
  }
}
