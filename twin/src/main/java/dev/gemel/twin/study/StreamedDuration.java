package dev.gemel.twin.study;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.twin.event.Event;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * A learned input of a {@link TwinModel}. Its values are the times from {@code start} to {@code
 * end} at the station of its name, the gaps between arrivals there if nothing ever starts, or the
 * readings of the sensor of its name.
 */
final class StreamedDuration extends Stateful<StreamedDuration> {
  private static final int MAX_ONGOING = 10_000;

  private final Input input;
  @Stored private DurationLearner learner;

  /** When each entity started, earliest first. */
  @Stored private Map<String, Double> starts = new LinkedHashMap<>();

  @Stored private double lastArrival = Double.NaN;
  @Stored private boolean hasStarts;
  @Stored private long unmatched;

  StreamedDuration(Input input) {
    this.input = input;
    learner = Study.learner(input, null);
  }

  void observe(Event event, double now) {
    switch (event.type()) {
      case READING -> learn(now - event.value(), now);
      case ARRIVE -> {
        // Until the next instant it is not known whether this arrival has a start.
        if (!hasStarts && now > lastArrival) {
          learn(lastArrival, now);
        }
        lastArrival = now;
      }
      case START -> {
        if (!hasStarts && !Double.isNaN(lastArrival)) {
          learner = Study.learner(input, null);
        }
        hasStarts = true;
        unmatched += starts.remove(event.entity()) == null ? 0 : 1;
        starts.put(event.entity(), now);
        if (starts.size() > MAX_ONGOING) {
          starts.remove(starts.keySet().iterator().next());
          unmatched++;
        }
      }
      case END -> {
        Double start = starts.remove(event.entity());
        if (start == null) {
          unmatched++;
        } else {
          learn(start, now);
        }
      }
      case ABANDON ->
          Optional.ofNullable(starts.remove(event.entity()))
              .ifPresent(start -> learner.outlasted(start, now));
      default -> unmatched++;
    }
  }

  Doubt posterior(double at) {
    return Study.posterior(learner, at, ongoing());
  }

  /** For how long each duration that is under way has lasted. */
  double[] ages(double at) {
    return hasStarts || Double.isNaN(lastArrival)
        ? starts.values().stream().mapToDouble(start -> at - start).toArray()
        : new double[] {at - lastArrival};
  }

  Optional<String> warning() {
    return Optional.of(unmatched)
        .filter(count -> count > 0)
        .map(
            count ->
                count
                    + " events at "
                    + input.name()
                    + " were not part of a pair of start and end, and taught it nothing");
  }

  private void learn(double start, double end) {
    learner.ended(start, end, input.whole ? 1 : Study.EXACT);
    if (learner.isDue(end, starts.size())) {
      learner.settle(end, ongoing());
    }
  }

  private DurationLearner.Ongoing ongoing() {
    return DurationLearner.Ongoing.of(
        starts.values().stream().mapToDouble(start -> start).toArray());
  }
}
