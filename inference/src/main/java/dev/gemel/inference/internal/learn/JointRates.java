package dev.gemel.inference.internal.learn;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.apache.commons.math3.util.MathArrays;

/** The rates of a stream's classes, which add up to the stream's in every draw. Thread-safe. */
final class JointRates {
  /** Each class asks for the same draw in turn, so the latest are kept, up to so many values. */
  private static final int MAX_KEPT = 200_000;

  private final Posterior<double[]> stream;
  private final List<ClassShare> shares;
  private final Map<Horizon, Steps> byHorizon =
      Collections.synchronizedMap(new IdentityHashMap<>());

  /**
   * @param perShare in each step, the stream's rate over the sum of the shares
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Draw(double[] shares, double[] perShare) {}

  /** The shares must not change any more. */
  JointRates(Posterior<double[]> stream, List<ClassShare> shares) {
    this.stream = stream;
    this.shares = shares;
  }

  Posterior<double[]> of(int member) {
    return Posterior.of(
        stream.family(),
        stream.observations(),
        horizon -> {
          Steps steps = steps(horizon);
          return random -> steps.rates(member, steps.draw(random.source().nextLong()));
        },
        horizon -> steps(horizon).rates(member, steps(horizon).estimate));
  }

  private Steps steps(Horizon horizon) {
    // Searches ask for ever new horizons.
    if (byHorizon.size() > 8) {
      byHorizon.clear();
    }
    return byHorizon.computeIfAbsent(horizon, Steps::new);
  }

  private final class Steps {
    private final long[] slots;
    private final double[][] patterns;
    private final Function<RandomStream, double[]> paths;
    private final Draw estimate;
    private final Map<Long, Draw> latest = new ConcurrentHashMap<>();

    Steps(Horizon horizon) {
      slots = horizon.slots();
      patterns =
          shares.stream()
              .map(share -> LongStream.of(slots).mapToDouble(share::relative).toArray())
              .toArray(double[][]::new);
      paths = stream.sampler(horizon);
      estimate = split(stream.estimate(horizon), ClassShare::mean);
    }

    Draw draw(long seed) {
      if (latest.size() > 8 + MAX_KEPT / (slots.length + shares.size())) {
        latest.clear();
      }
      return latest.computeIfAbsent(
          seed,
          key -> {
            RandomStream random = RandomStream.of(seed);
            return split(paths.apply(random), share -> share.draw(slots[0], random));
          });
    }

    private Draw split(double[] total, ToDoubleFunction<ClassShare> value) {
      double[] drawn = shares.stream().mapToDouble(value).toArray();
      double[] sums = new double[slots.length];
      for (int member = 0; member < drawn.length; member++) {
        for (int i = 0; i < sums.length; i++) {
          sums[i] += drawn[member] * patterns[member][i];
        }
      }
      return new Draw(drawn, MathArrays.ebeDivide(total, sums));
    }

    double[] rates(int member, Draw draw) {
      return MathArrays.scale(
          draw.shares[member], MathArrays.ebeMultiply(patterns[member], draw.perShare));
    }
  }
}
