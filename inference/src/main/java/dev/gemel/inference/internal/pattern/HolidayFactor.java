package dev.gemel.inference.internal.pattern;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.List;
import java.util.stream.Stream;

/**
 * The factor by which a holiday multiplies a Poisson rate: a mixture of gamma distributions, one
 * for each precedent and one for a day unlike them. Immutable.
 */
final class HolidayFactor {
  /** The relative variance between a holiday and a precedent of its own kind. */
  private static final double ALIKE = 0.01;

  /** A holiday without precedent is likely to be quiet, and may be closed or busy. */
  private static final Term UNKNOWN = new Term(0.7, 1, 1 / 0.7);

  /** The same day of an earlier year counts as so many other holidays. */
  private static final double ANNIVERSARY = 3;

  // The chance that a day which nobody named is ordinary, after one unusual precedent and more.
  private static final double ORDINARY_AFTER_ONE = 0.7;
  private static final double ORDINARY_AFTER_MORE = 0.1;

  private record Term(double weight, double shape, double rate) {
    static Term like(PastDays.Precedent day, double weight) {
      double shape = 1 / (ALIKE + 1 / (day.count() + 0.5));
      return new Term(weight, shape, shape / Math.exp(day.logRatio()));
    }
  }

  private final List<Term> terms;
  private final Weights weights;

  private HolidayFactor(List<Term> terms, Weights weights) {
    this.terms = terms;
    this.weights = weights;
  }

  /** For a date that is known to be a holiday. */
  static HolidayFactor given(
      List<PastDays.Precedent> anniversaries, List<PastDays.Precedent> holidays) {
    return of(
        UNKNOWN,
        Stream.concat(
            anniversaries.stream().map(day -> Term.like(day, ANNIVERSARY)),
            holidays.stream().map(day -> Term.like(day, 1))));
  }

  /** For a date that only earlier years have shown to be unusual. */
  static HolidayFactor noticed(List<PastDays.Precedent> anniversaries) {
    double ordinary = anniversaries.size() == 1 ? ORDINARY_AFTER_ONE : ORDINARY_AFTER_MORE;
    return of(
        new Term(ordinary, 1 / ALIKE, 1 / ALIKE),
        anniversaries.stream().map(day -> Term.like(day, (1 - ordinary) / anniversaries.size())));
  }

  private static HolidayFactor of(Term first, Stream<Term> others) {
    List<Term> terms = Stream.concat(Stream.of(first), others).toList();
    return new HolidayFactor(terms, Weights.of(terms.stream().mapToDouble(Term::weight).toArray()));
  }

  /** The posterior after a count, where an ordinary day would have had {@code expected}. */
  HolidayFactor after(double count, double expected) {
    return new HolidayFactor(
        terms.stream().map(t -> new Term(t.weight, t.shape + count, t.rate + expected)).toList(),
        weights.times(
            terms.stream()
                .mapToDouble(t -> GammaPoisson.logPredictive(t.shape, t.rate, count, expected))
                .toArray(),
            1));
  }

  double mean() {
    return weights.mean(i -> terms.get(i).shape / terms.get(i).rate);
  }

  double draw(RandomStream random) {
    Term term = terms.get(weights.pick(random));
    return random.gamma(term.shape) / term.rate;
  }
}
