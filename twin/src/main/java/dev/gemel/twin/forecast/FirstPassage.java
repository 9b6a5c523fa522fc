package dev.gemel.twin.forecast;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.kernel.Replications;
import dev.gemel.twin.internal.metric.MetricSet;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.internal.network.InputDraw;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Answers when orders leave, when a count is reached, and how long a new arrival waits. Each has
 * runs of its own, which draw from the posterior and go on past the horizon until they have the
 * answer. A pilot finds how far to look, up to a year or a budget of events.
 */
@Internal
public final class FirstPassage {
  private static final int PILOT_RUNS = 16;
  private static final double GROWTH = 4;
  private static final double MAX_LENGTH = 366 * 86_400.0;
  private static final double MAX_EVENTS = 3e8;
  private static final double MAX_VALUES = 2e7;

  /** How often in its longest possible time a run looks whether it can stop. */
  private static final int CHECKS = 64;

  /**
   * What becomes of an order.
   *
   * @param onTime the chance that it leaves served by its due time; NaN if it has none
   * @param served the chance that it comes and leaves served at all
   * @param leavesAfter over the runs in which it comes
   */
  public record OrderOutcome(double onTime, double served, PassageTimes leavesAfter) {}

  /** When a count is reached, and the chance that this is within the horizon. */
  public record Reach(PassageTimes after, double chance) {}

  /**
   * For a patient arrival: its wait at its first station, its whole time, and its chance of no
   * place.
   */
  public record NewArrival(PassageTimes waits, PassageTimes leavesAfter, double turnedAway) {}

  /** One run's answers, each infinite if it is still open after {@code length} seconds. */
  private interface Question {
    double[] answer(Replicator replicator, Trial trial, double length);
  }

  private final Snapshot snapshot;
  private final Request request;
  private final double end;

  FirstPassage(Snapshot snapshot, Request request) {
    this.snapshot = snapshot;
    this.request = request;
    end = request.warmup() + request.horizon();
  }

  /**
   * The orders of the request, and the twin's own that are due in the system or arrive in the
   * window.
   */
  public Map<String, OrderOutcome> orders() {
    List<KnownEntities.Listed> listed = snapshot.startingState(request, end).known.listed();
    if (listed.isEmpty()) {
      return Map.of();
    } else if ((double) listed.size() * request.replications() > MAX_VALUES) {
      throw new BadInputException(
          "with "
              + listed.size()
              + " orders the limit is "
              + (int) (MAX_VALUES / listed.size())
              + " replications; ask for fewer");
    }
    Set<String> names =
        listed.stream().map(KnownEntities.Listed::entity).collect(Collectors.toSet());
    double last =
        DoubleStream.concat(
                listed.stream().mapToDouble(KnownEntities.Listed::due),
                snapshot
                    .orders()
                    .filter(order -> names.contains(order.entity()))
                    .mapToDouble(order -> order.arrives() - snapshot.seconds()))
            .filter(Double::isFinite)
            .reduce(end, Math::max);
    // An order that leaves unserved has its time with a minus sign.
    double[][] runs =
        run(
            last,
            (replicator, trial, length) -> {
              ActiveRun active = replicator.begin(trial, InputDraw.stratified(trial, null));
              KnownEntities known = replicator.start.known;
              active.run.watch(1, known.ids.size());
              double[] times = {Double.POSITIVE_INFINITY};
              for (int check = 1; check <= CHECKS && isOpen(times); check++) {
                active.runUntil(length * check / CHECKS);
                List<Optional<FlowRun.Fate>> fates = active.run.fates();
                times =
                    listed.stream()
                        .map(
                            order ->
                                fates.get(
                                    requireNonNull(known.ids.get(order.entity())).intValue() - 1))
                        .mapToDouble(
                            fate ->
                                fate.map(left -> left.finished() ? left.time() : -left.time())
                                    .orElse(Double.POSITIVE_INFINITY))
                        .toArray();
              }
              return times;
            });
    Map<String, OrderOutcome> outcomes = new LinkedHashMap<>();
    for (int i = 0; i < listed.size(); i++) {
      double due = listed.get(i).due();
      DoublePredicate served = time -> Double.compare(time, 0) >= 0 && Double.isFinite(time);
      outcomes.put(
          listed.get(i).entity(),
          new OrderOutcome(
              Double.isNaN(due)
                  ? Double.NaN
                  : share(runs, i, served.and(time -> time <= due + 1e-6)),
              share(runs, i, served),
              PassageTimes.of(column(runs, i).map(Math::abs))));
    }
    return outcomes;
  }

  /** Counting and time both start at the end of any warm-up. */
  public Reach reach(Condition target) {
    if (!target.above()) {
      throw new BadInputException(
          quote(target.toString()) + ": a count only rises; write it like system.throughput>=500");
    }
    ToDoubleFunction<FlowRun> counter = new MetricSet(snapshot.model()).counter(target.metric());
    double[][] runs =
        run(
            end,
            (replicator, trial, length) -> {
              ActiveRun active = replicator.begin(trial, InputDraw.stratified(trial, null));
              double now = request.warmup();
              double before = 0;
              if (now > 0) {
                active.runUntil(now);
                before = counter.applyAsDouble(active.run);
              }
              while (!target.holds(counter.applyAsDouble(active.run) - before)) {
                now = active.nextChange();
                if (now > length) {
                  return new double[] {Double.POSITIVE_INFINITY};
                }
                active.runUntil(now);
              }
              return new double[] {now - request.warmup()};
            });
    return new Reach(
        PassageTimes.of(column(runs, 0)), share(runs, 0, time -> time <= request.horizon()));
  }

  /**
   * For one more entity of this class, which comes at the end of any warm-up and never gives up.
   */
  public NewArrival arrival(String source) {
    List<String> classes = snapshot.model().sourceNames();
    if (!classes.contains(source)) {
      throw new BadInputException(
          "unknown class " + quote(source) + "; " + Suggestion.of(source, classes));
    }
    double[][] runs =
        run(
            end,
            (replicator, trial, length) -> {
              InputDraw draw = InputDraw.stratified(trial, null);
              InitialState drawn = replicator.start.draw(draw, trial.runSeed());
              long id =
                  Math.max(
                          replicator.start.known.ids.size(),
                          drawn.entities().stream()
                              .mapToLong(InitialState.Present::id)
                              .max()
                              .orElse(0))
                      + 1;
              ActiveRun active =
                  replicator.begin(
                      trial,
                      replicator.networks(trial, draw),
                      drawn
                          .with(drawn.entities())
                          .add(
                              new InitialState.Booking(
                                  request.warmup(),
                                  classes.indexOf(source),
                                  id,
                                  List.of(),
                                  false)));
              List<Visit> visits = new ArrayList<>();
              active.run.watch(id);
              active.run.makePatient(id);
              active.run.logVisits(
                  visit -> {
                    if (visit.entity() == id) {
                      visits.add(visit);
                    }
                  });
              for (int check = 1; check <= CHECKS && active.run.fate().isEmpty(); check++) {
                active.runUntil(length * check / CHECKS);
              }
              Optional<Visit> first =
                  Stream.concat(visits.stream(), active.run.unfinishedVisits().stream())
                      .filter(visit -> visit.entity() == id)
                      .findFirst();
              return first.filter(visit -> visit.outcome() == Visit.Outcome.LOST).isPresent()
                  ? new double[] {Double.NaN, Double.NaN}
                  : new double[] {
                    first
                        .map(visit -> visit.started() - visit.arrived())
                        .filter(wait -> !wait.isNaN())
                        .orElse(Double.POSITIVE_INFINITY),
                    active
                        .run
                        .fate()
                        .map(fate -> fate.time() - request.warmup())
                        .orElse(Double.POSITIVE_INFINITY)
                  };
            });
    return new NewArrival(
        PassageTimes.of(column(runs, 0)),
        PassageTimes.of(column(runs, 1)),
        share(runs, 0, Double::isNaN));
  }

  /** The runs may last twice as long as the pilot needed, and at least as long as {@code least}. */
  private double[][] run(double least, Question question) {
    double length = least;
    while (affords(GROWTH * length)
        && Arrays.stream(run(question, length, PILOT_RUNS)).anyMatch(FirstPassage::isOpen)) {
      length *= GROWTH;
    }
    return run(question, affords(2 * length) ? 2 * length : length, request.replications());
  }

  private boolean affords(double length) {
    return length <= MAX_LENGTH
        && snapshot.expectedEvents(length) * request.replications() <= MAX_EVENTS;
  }

  private double[][] run(Question question, double length, int count) {
    Replicator replicator =
        snapshot.replicator(
            new Request(length, 0, count, request.seed(), request.threads()), end, true);
    double[][] answers = new double[count][];
    Replications.run(
        count,
        request.threads(),
        number ->
            answers[number] =
                question.answer(
                    replicator,
                    new Trial(request.seed(), number, Trial.Sampling.INDEPENDENT),
                    length));
    return answers;
  }

  private static boolean isOpen(double[] answers) {
    return Arrays.stream(answers).anyMatch(Double::isInfinite);
  }

  private static DoubleStream column(double[][] runs, int index) {
    return Arrays.stream(runs).mapToDouble(run -> run[index]);
  }

  private static double share(double[][] runs, int index, DoublePredicate holds) {
    return (double) column(runs, index).filter(holds).count() / runs.length;
  }
}
