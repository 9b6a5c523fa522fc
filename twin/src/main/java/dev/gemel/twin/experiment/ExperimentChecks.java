package dev.gemel.twin.experiment;

import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.List;

/** Validates the arguments of experiments. */
final class ExperimentChecks {
  private ExperimentChecks() {}

  static int within(String name, int value, int min, int max) {
    if (value < min || value > max) {
      throw new BadInputException(name + " must be from " + min + " to " + max + ", not " + value);
    }
    return value;
  }

  static int replications(int count, int min) {
    return within("replications", count, min, Request.MOST_REPLICATIONS);
  }

  static double confidence(double value) {
    if (!(value >= 0.5 && value <= 0.999)) {
      throw new BadInputException(
          "the confidence must be from 0.5 to 0.999, like 0.95, not " + value);
    }
    return value;
  }

  static double positive(String name, double value) {
    if (!(value > 0) || Double.isInfinite(value)) {
      throw new BadInputException(name + " must be above 0, not " + value);
    }
    return value;
  }

  /** The index of a metric among the valid ones. */
  static int metric(String name, List<String> valid) {
    if (!valid.contains(name)) {
      throw new BadInputException(
          "unknown metric "
              + BadInputException.quote(name)
              + "; "
              + Suggestion.listing(name, valid));
    }
    return valid.indexOf(name);
  }
}
