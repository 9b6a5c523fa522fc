package dev.gemel.twin.internal.network;

import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.scenario.Trial;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One draw of all inputs.
 *
 * @param features if not null, takes the features of each uncertain input's value, by its name
 * @param point its place in the Latin hypercube {@code design}; -1 if it is independent of others
 */
public record InputDraw(
    long seed, @Nullable Map<String, double[]> features, long design, int point) {
  public InputDraw(long seed) {
    this(seed, null, 0, -1);
  }

  /** A trial's draw, stratified against those of the other trials with its seed. */
  public static InputDraw stratified(Trial trial, @Nullable Map<String, double[]> features) {
    return new InputDraw(
        trial.drawSeed(), features, trial.seed(), trial.number() / trial.sampling().runsPerDraw());
  }

  InputDraw withoutFeatures() {
    return new InputDraw(seed, null, design, point);
  }

  public RandomStream stream(long key) {
    RandomStream stream = RandomStream.of(seed, key);
    return point < 0 ? stream : stream.stratified(RandomStream.derive(design, key), point);
  }
}
