package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;

/**
 * Fits families to a sample and ranks them. Immutable.
 *
 * <pre>{@code
 * Ranking ranking = Fitter.standard().fit(Sample.of(durations));
 * Distribution best = ranking.best().estimate();
 * }</pre>
 *
 * <p>The result depends on the seed, and not on the number of threads or the unit of the values.
 */
public final class Fitter {
  /** A family whose Akaike score is further behind the best than this gets few draws. */
  private static final double MAX_SCORE_DEFICIT = 8;

  private static final int ALWAYS_THOROUGH = 3;

  /** What the values are, which decides the families that are tried by default. */
  public enum Values {
    /** Counts too, if they look like counts. */
    UNKNOWN,
    MEASUREMENTS,
    COUNTS
  }

  private final Set<Family> asked;
  private final Values values;
  private final boolean shift;
  private final long seed;
  private final int threads;

  private Fitter(Set<Family> asked, Values values, boolean shift, long seed, int threads) {
    this.asked = asked;
    this.values = values;
    this.shift = shift;
    this.seed = seed;
    this.threads = threads;
  }

  /** Tries every family that suits the sample, with seed 1, on all cores. */
  public static Fitter standard() {
    return new Fitter(
        Set.of(), Values.UNKNOWN, false, 1, Runtime.getRuntime().availableProcessors());
  }

  /** Tries only these, and each thoroughly. */
  public Fitter families(Family... families) {
    return new Fitter(Set.copyOf(List.of(families)), values, shift, seed, threads);
  }

  public Fitter values(Values kind) {
    return new Fitter(asked, kind, shift, seed, threads);
  }

  /** Lets each lifetime family but the mixtures start at a fitted value instead of 0. */
  public Fitter shift(boolean free) {
    return new Fitter(asked, values, free, seed, threads);
  }

  public Fitter seed(long number) {
    return new Fitter(asked, values, shift, number, threads);
  }

  public Fitter threads(int count) {
    return new Fitter(asked, values, shift, seed, count);
  }

  /**
   * Fits and ranks.
   *
   * @throws IllegalArgumentException if the sample has too little information, or no family could
   *     be fitted
   */
  public Ranking fit(Sample sample) {
    return fit(sample, share -> {});
  }

  /** Reports the share of the work that is done, from any thread. */
  public Ranking fit(Sample sample, DoubleConsumer progress) {
    WeightedSample own = WeightedSample.of(sample);
    if (sample.size() < 2
        || sample.rightCensored() == sample.size()
        || own.list().stream().allMatch(cell -> Double.isInfinite(cell.low()))) {
      throw new IllegalArgumentException(
          "a fit needs at least 2 observations, and not only bounds on one side");
    }
    if (own.list().size() == 1
        && own.list().get(0).isValue()
        && asked.stream().noneMatch(family -> family.kind() == Family.Kind.DISCRETE)) {
      return new Ranking(
          sample, List.of(new Ranking.Entry(Fit.constant(sample.low(0)), 0, 0, 1)), Map.of());
    }
    Map<Family, String> omitted = new EnumMap<>(Family.class);
    List<Form> forms = forms(new Suitability(sample, own), omitted);
    SurvivalCurve curve = SurvivalCurve.wellObserved(sample);
    PriorScale anchors = PriorScale.of(sample, curve);
    PriorScale scaled = anchors.in(anchors.unit());
    WeightedSample exact = own.in(anchors.unit(), anchors.spread());
    // All forms must score the same nodes, and a count has no probability between whole numbers.
    WeightedSample nodes =
        forms.stream().anyMatch(Form::isDiscrete)
            ? exact
            : exact.condensed(scaled, Double.POSITIVE_INFINITY);
    ParallelFits parallel = new ParallelFits(threads, omitted);
    List<ModeSearch> searches =
        parallel.each(
            forms,
            form -> form,
            form ->
                ModeSearch.of(
                    form.isDiscrete()
                        ? new FitPosterior(form, anchors, own, own)
                        : new FitPosterior(form, scaled, exact, nodes),
                    RandomStream.of(seed(form))),
            share -> progress.accept(0.2 * share));
    double[] deviances =
        searches.stream().mapToDouble(search -> -search.akaikeScore()).sorted().toArray();
    double threshold =
        asked.isEmpty() && deviances.length > ALWAYS_THOROUGH
            ? -Math.max(deviances[0] + MAX_SCORE_DEFICIT, deviances[ALWAYS_THOROUGH - 1])
            : Double.NEGATIVE_INFINITY;
    List<ScoredFit> fits =
        parallel.each(
            searches,
            search -> search.target().form,
            search -> ScoredFit.of(search, threshold, nodes, curve, seed(search.target().form)),
            share -> progress.accept(0.2 + 0.8 * share));
    if (fits.isEmpty()) {
      throw new IllegalArgumentException(
          "no family could be fitted: "
              + omitted.entrySet().stream()
                  .limit(3)
                  .map(entry -> "not " + entry.getKey().label() + ", since " + entry.getValue())
                  .collect(Collectors.joining("; ")));
    }
    return Ranking.of(sample, nodes, fits, omitted);
  }

  /** Those with most parameters come first, so that no thread is left alone with one at the end. */
  private List<Form> forms(Suitability suitability, Map<Family, String> omitted) {
    boolean counts =
        values == Values.COUNTS || (values == Values.UNKNOWN && suitability.looksLikeCounts());
    boolean measurements =
        values == Values.MEASUREMENTS || (values == Values.UNKNOWN && !suitability.isBinary());
    List<Form> forms = new ArrayList<>();
    for (Family family : Family.values()) {
      Form form =
          new Form(family, shift && family.kind() == Family.Kind.LIFETIME && family.parts() == 1);
      if (asked.isEmpty()
          ? family != Family.CONSTANT && (form.isDiscrete() ? counts : measurements)
          : asked.contains(family)) {
        suitability
            .objection(form)
            .or(() -> asked.isEmpty() ? suitability.reasonToSkip(form) : Optional.empty())
            .ifPresentOrElse(reason -> omitted.put(family, reason), () -> forms.add(form));
      }
    }
    forms.sort(Comparator.comparingInt(form -> -form.parameters().size()));
    return forms;
  }

  /** By name, so that a family's result does not depend on which others are fitted. */
  private long seed(Form form) {
    return RandomStream.derive(seed, form.family().label().hashCode());
  }
}
