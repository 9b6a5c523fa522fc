package dev.gemel.twin.study;

import dev.gemel.twin.model.BadInputException;
import java.util.function.ToDoubleFunction;

/** What a sensor of a {@link TwinModel} reads: a function of the state, with normal noise. */
public final class SensorModel {
  final String name;
  final ToDoubleFunction<ModelState> mean;
  final double sd;

  private SensorModel(String name, ToDoubleFunction<ModelState> mean, double sd) {
    this.name = name;
    this.mean = mean;
    this.sd = sd;
  }

  /** {@code name} is the {@code sensor} of its readings, or {@code STATION.SENSOR}. */
  public static SensorModel of(String name, ToDoubleFunction<ModelState> mean, double sd) {
    if (!(sd > 0 && Double.isFinite(sd))) {
      throw new BadInputException("the noise of the sensor " + name + " must be above 0");
    }
    return new SensorModel(name, mean, sd);
  }
}
