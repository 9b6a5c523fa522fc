package dev.gemel.twin.internal.input;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Empirical;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.ShareLearner;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How many entities of a source arrive at once. Entries at one instant are one batch. */
public final class BatchInput extends TimingInput<Distribution> {
  private static final double[] SIZES = IntStream.rangeClosed(1, 500).asDoubleStream().toArray();

  /** Worth half a batch in all, and falling so fast that large sizes hardly move the mean. */
  private static final double[] PRIOR =
      Arrays.stream(SIZES).map(size -> 0.3 / (size * size)).toArray();

  BatchInput() {
    super(Scope.SOURCE, "batch", Unit.COUNT);
  }

  @Override
  public ByClass<Timing> declared(Model model, int owner) {
    return new ByClass<>(model.sources().get(owner).batch(), Map.of());
  }

  @Override
  InputLearner learner(Model model, InputId<TimeScaledDurations> id, Timing timing) {
    return new Learner(model, id, (Learned) timing);
  }

  @Override
  public Function<TimeScaledDurations, Distribution> toEngine(
      InputId<TimeScaledDurations> id, Timing timing, Model model, Horizon horizon) {
    return TimeScaledDurations::base;
  }

  /** Readings do not show batches, so learned ones are left out. */
  @Override
  public @Nullable Distribution inFilter(
      InputId<TimeScaledDurations> id, Timing timing, Parameters parameters) {
    return timing instanceof Timing.Known known ? known.distribution() : null;
  }

  private static final class Learner extends InputLearner {
    private final InputId<TimeScaledDurations> id;
    @Stored private ShareLearner learner;
    @Stored private double lastEntry = Double.NaN;
    @Stored private int size;

    Learner(Model model, InputId<TimeScaledDurations> id, Learned learn) {
      super(model, id, CheckpointCompatibility.terms(learn, model));
      this.id = id;
      learner = new ShareLearner(PRIOR, learn.drifts());
    }

    @Override
    public void entered(double time, double resolution) {
      if (time != lastEntry) {
        closeBatch();
      }
      lastEntry = time;
      size++;
    }

    @Override
    public void conclude(double at, Mirror mirror, Posteriors into) {
      closeBatch();
      into.put(
          id,
          learner
              .posterior()
              .map(
                  (horizon, shares) ->
                      new TimeScaledDurations(new Empirical(SIZES, shares), horizon.constant(1))));
    }

    private void closeBatch() {
      if (size > 0) {
        learner.observe(lastEntry, Math.min(size, SIZES.length) - 1);
      }
      size = 0;
    }
  }
}
