package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.regression.DurationRegression;
import dev.gemel.inference.internal.survival.ClockPosterior;
import dev.gemel.inference.internal.survival.ObservationWindow;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Learns a duration that depends on its entity, its server or the clock. It keeps the latest
 * observations, turns each back into the work that was drawn, and regresses that when a posterior
 * is asked for. Where the plain learner applies too, the regression has the weight of the
 * probability that the regressors matter, so a useless one leaves the plain posterior as it is.
 */
final class DurationRegressionLearner extends InputLearner {
  // The columns of a row. The regressors' values follow.
  private static final int START = 0;
  private static final int LENGTH = 1;
  private static final int ENDED = 2;
  private static final int SPEED = 3;
  private static final int FACTOR = 4;
  private static final int OFFSET = 5;
  private static final int COVARIATES = 6;

  /** The share of the median below which work is too short to be told from none. */
  private static final double NEGLIGIBLE = 1e-3;

  private final InputId<TimeScaledDurations> id;
  private final Phase phase;
  private final Learned learn;
  private final StationSpec spec;
  private final Regressors regressors;
  private final BitSet classes = new BitSet();

  /**
   * What was fitted to some rows. It has the effects or else, where it is needed, a plain
   * posterior.
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared as a whole.
  private record Fit(
      double[][] data,
      double from,
      double tick,
      @Nullable ClockPosterior clock,
      @Nullable DurationEffects effects,
      @Nullable Posterior<TimeScaledDurations> plain) {}

  /** A fit is slow, so all copies share the latest one. */
  private final AtomicReference<@Nullable Fit> cached = new AtomicReference<>();

  @Stored private ObservationWindow window;
  @Stored private double tick;

  DurationRegressionLearner(
      Model model, InputId<TimeScaledDurations> id, Phase phase, Learned learn) {
    this(
        model,
        id,
        phase,
        learn,
        new Regressors(
            model,
            learn.terms().regressors(),
            id.source() == InputId.ALL
                && phase.isByClass()
                && model.stations().get(id.owner()).byClass(),
            learn.drifts() && !learn.terms().hasClock()));
  }

  private DurationRegressionLearner(
      Model model,
      InputId<TimeScaledDurations> id,
      Phase phase,
      Learned learn,
      Regressors regressors) {
    super(model, id, regressors.terms() + "\n" + CheckpointCompatibility.terms(learn.terms()));
    this.id = id;
    this.phase = phase;
    this.learn = learn;
    this.regressors = regressors;
    spec = model.stations().get(id.owner());
    window = new ObservationWindow(COVARIATES + regressors.size(), Regressors.WINDOW);
    for (int source = 0; source < model.sources().size(); source++) {
      classes.set(
          source,
          id.source() == InputId.ALL
              ? spec.timing(phase, source) instanceof Learned own
                  && own.with(learn.factor(), own.terms()).equals(learn)
              : source == id.source());
    }
  }

  @Override
  String key() {
    return "regression of " + super.key();
  }

  @Override
  public void durationObserved(
      Phase observed,
      EntityHistory entity,
      double from,
      double until,
      boolean ended,
      double resolution) {
    if (observed == phase && applies(entity) && (ended || until > from)) {
      tick = resolution;
      window.add(until, row(entity, from, until, ended));
    }
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    List<double[]> ongoing = ongoing(at, mirror.station(id.owner()));
    ObservationWindow.Period period = window.settled(at);
    Fit fit = fit(rows(period, ongoing), period, mirror);
    DurationEffects effects = fit.effects;
    boolean rescaled = spec.rescales(phase, learn);
    if (effects == null && !rescaled) {
      return;
    }
    ObservationWindow.Period all = window.upTo(at);
    ClockPosterior learnedClock =
        fit.clock == null ? null : fit.clock.followedUp(spans(rows(all, ongoing)), all.from());
    // Classes go first, since one that has no posterior yet takes the station's.
    int[] sources =
        id.source() == InputId.ALL
            ? IntStream.concat(
                    classes.stream()
                        .filter(
                            source ->
                                model.sources().size() > 1
                                    && phase.isByClass()
                                    && effects != null
                                    && spec.byClass()),
                    IntStream.of(InputId.ALL))
                .toArray()
            : new int[] {id.source()};
    for (int source : sources) {
      Posterior<TimeScaledDurations> own =
          effects == null
              ? requireNonNull(fit.plain)
              : effects.posterior(source, window.observations());
      if (!rescaled) {
        // The effects are reported even where they are too small to be used.
        into.put(
            id.forClass(source),
            into.get(id.forClass(source), model)
                .with(
                    own,
                    (value, fitted) ->
                        value.with(
                            new TimeScaledDurations.Dependence(
                                null, null, fitted.dependence().effects())))
                .or(own, requireNonNull(effects).chance()));
      } else {
        into.put(
            id.forClass(source),
            learnedClock == null ? own : onClock(own, learnedClock),
            List.of());
      }
    }
  }

  /** Those of a period, by their starts. What went on at its end is right-censored there. */
  private static List<double[]> rows(ObservationWindow.Period period, List<double[]> ongoing) {
    Stream<double[]> censored =
        Stream.concat(period.later().stream(), ongoing.stream())
            .filter(row -> row[START] < period.until())
            .map(
                row -> {
                  double[] cut = row.clone();
                  cut[LENGTH] = period.until() - row[START];
                  cut[ENDED] = 0;
                  return cut;
                });
    return Stream.concat(period.ended().stream(), censored).sorted(Arrays::compare).toList();
  }

  private Fit fit(List<double[]> rows, ObservationWindow.Period period, Mirror mirror) {
    double[][] data = rows.stream().map(double[]::clone).toArray(double[][]::new);
    Fit known = cached.get();
    if (known != null
        && known.from == period.from()
        && known.tick == tick
        && Arrays.deepEquals(known.data, data)) {
      return known;
    }
    boolean enough =
        rows.stream().filter(row -> row[ENDED] == 1).count() >= DurationRegression.MIN_ENDED;
    ClockPosterior clock = null;
    if (enough && learn.terms().learnsClock()) {
      List<ClockPosterior.Span> spans = spans(rows);
      // The rows' ends move to where the clock takes them to be.
      IntStream.range(0, rows.size())
          .forEach(i -> rows.get(i)[LENGTH] = spans.get(i).end() - spans.get(i).start());
      clock = new ClockPosterior(spans, period.from(), model.slots(), learn.drifts());
    }
    double until = period.until();
    double first =
        rows.isEmpty() ? until : Math.max(rows.get(0)[START], until - 12 * DurationInput.LOOK_BACK);
    List<DurationRegression.Case> cases =
        cases(
            rows,
            period.from(),
            clock == null ? learn.terms().clock(model.zone(), first, until) : clock.past());
    boolean regresses = enough && (learn.family() == null || !learn.terms().regressors().isEmpty());
    Fit fit =
        new Fit(
            data,
            period.from(),
            tick,
            clock,
            regresses
                ? new DurationEffects(regressors, cases, learn.drifts() && clock == null, mirror)
                : null,
            regresses || !spec.rescales(phase, learn) ? null : parametric(cases, until));
    cached.set(fit);
    return fit;
  }

  private static List<ClockPosterior.Span> spans(List<double[]> rows) {
    return ClockPosterior.untied(
        rows.stream()
            .map(
                row ->
                    new ClockPosterior.Span(row[START], row[START] + row[LENGTH], row[ENDED] == 1))
            .toList());
  }

  private boolean applies(EntityHistory entity) {
    return (classes.get(entity.source()) || !phase.isByClass())
        && learn.terms().knowsSizesOf(entity);
  }

  private double[] row(EntityHistory entity, double from, double until, boolean ended) {
    double[] row = new double[COVARIATES + regressors.size()];
    row[START] = from;
    row[LENGTH] = until - from;
    row[ENDED] = ended ? 1 : 0;
    row[SPEED] = phase == Phase.SERVICE ? entity.speed() : 1;
    row[FACTOR] = learn.terms().factor(entity, from, model.slots());
    row[OFFSET] = learn.terms().offset(entity);
    System.arraycopy(regressors.of(entity, from), 0, row, COVARIATES, regressors.size());
    return row;
  }

  /** The durations that have not ended yet, which are right-censored observations. */
  private List<double[]> ongoing(double at, StationMirror station) {
    if (!phase.isByClass()) {
      return (phase == Phase.UP ? station.availability().up(at) : station.availability().down(at))
          .stream()
              .filter(period -> period.since() < at)
              .map(period -> row(new EntityHistory(0, 0, 0), period.since(), at, false))
              .toList();
    }
    Collection<Stay> stays =
        phase == Phase.SERVICE
            ? station.inService()
            : phase == Phase.PATIENCE ? station.waiting() : List.of();
    return stays.stream()
        .filter(stay -> stay.timed() && stay.since() < at && applies(stay.history()))
        .map(stay -> row(station.asServed(stay, at), stay.since(), at, false))
        .toList();
  }

  /** Undoes the clock, the server's speed and the given terms. A size of 0 says nothing. */
  private List<DurationRegression.Case> cases(
      List<double[]> all, double watchedFrom, @Nullable DurationClock clock) {
    List<double[]> rows = all.stream().filter(row -> row[FACTOR] > 0).toList();
    double[] works =
        rows.stream().mapToDouble(row -> work(row, row[LENGTH], row[ENDED] == 1, clock)).toArray();
    double floor =
        Math.max(1e-12, works.length == 0 ? 0 : NEGLIGIBLE * new Draws(works).quantile(0.5));
    return IntStream.range(0, works.length)
        .filter(i -> works[i] > 0 || rows.get(i)[ENDED] == 1)
        .mapToObj(
            i -> {
              double[] row = rows.get(i);
              // A duration that was rounded to 0 lasted a third of a tick on average.
              double least = Math.max(floor, row[LENGTH] == 0 ? tick / 3 / row[FACTOR] : 0);
              return new DurationRegression.Case(
                  Math.max(least, works[i]),
                  row[ENDED] == 1,
                  Arrays.copyOfRange(row, COVARIATES, row.length),
                  row[START] >= watchedFrom
                      ? 0
                      : Math.max(
                          Double.MIN_NORMAL, work(row, watchedFrom - row[START], false, clock)));
            })
        .toList();
  }

  private static double work(
      double[] row, double length, boolean ended, @Nullable DurationClock clock) {
    double time =
        clock == null
            ? length
            : ended ? clock.workOfEnded(row[START], length) : clock.work(row[START], length);
    return (time * row[SPEED] - row[OFFSET]) / row[FACTOR];
  }

  /** For few observations, or a stated family. */
  private Posterior<TimeScaledDurations> parametric(
      List<DurationRegression.Case> cases, double at) {
    DurationLearner learner =
        TimingInput.durationLearner(
            new Learned(learn.family(), false, learn.prior(), 1, learn.earlier()), model.slots());
    for (DurationRegression.Case each : DurationRegression.untruncated(cases)) {
      if (each.ended()) {
        learner.ended(-each.duration(), 0, each.duration() * NEGLIGIBLE);
      } else {
        learner.outlasted(-each.duration(), 0);
      }
    }
    return learner.posterior(at, DurationLearner.Ongoing.of());
  }

  private static Posterior<TimeScaledDurations> onClock(
      Posterior<TimeScaledDurations> work, ClockPosterior clock) {
    Function<Horizon, Function<@Nullable RandomStream, DurationClock>> clocks =
        horizon ->
            clock.over(horizon, DurationInput.LOOK_BACK).andThen(drawn -> drawn.from(horizon.at()));
    double activeShare = clock.activeShare();
    return work.with(
        Posterior.<DurationClock>of(
            "clock",
            0,
            horizon -> clocks.apply(horizon).compose((RandomStream random) -> random),
            horizon -> clocks.apply(horizon).apply(null)),
        (value, drawn) -> {
          Map<String, Double> effects = new LinkedHashMap<>(value.dependence().effects());
          effects.put("active share of the week", activeShare);
          return value.with(
              new TimeScaledDurations.Dependence(value.dependence().effect(), drawn, effects));
        });
  }
}
