package dev.gemel.twin.experiment;

import dev.gemel.twin.model.BadInputException;
import java.math.BigDecimal;

/**
 * The values that one path of a model may take.
 *
 * @param unit what follows a number in a setting, such as {@code s}; often empty
 */
public record Range(String path, double low, double high, String unit, boolean whole) {
  public Range {
    if (!(low < high) || Double.isInfinite(high - low)) {
      throw new BadInputException(
          "the range of " + BadInputException.quote(path) + " must rise, like 1..10");
    }
  }

  public static Range of(String path, double low, double high) {
    return new Range(path, low, high, "", false);
  }

  public static Range ofWhole(String path, int low, int high) {
    return new Range(path, low, high, "", true);
  }

  /** The value at a fraction of the range in [0, 1). Whole numbers are equally likely. */
  double at(double share) {
    return whole
        ? Math.min(high, Math.floor(low + share * (high - low + 1)))
        : low + share * (high - low);
  }

  /** The setting that gives the path a value. */
  public String setting(double value) {
    return path + "=" + BigDecimal.valueOf(value).stripTrailingZeros().toPlainString() + unit;
  }
}
