package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.BadInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads conditions such as {@code agents.mean_wait>2m}. */
@Internal
public final class Conditions {
  private static final Pattern CONDITION =
      Pattern.compile("(.{1,400}?)\\h*+([<>]=?)\\h*+([^<>]{1,60})");

  private Conditions() {}

  public static Condition parse(String text) {
    Matcher parts = CONDITION.matcher(text.strip());
    if (!parts.matches()) {
      throw new BadInputException(
          quote(text)
              + " is not a condition; write it like agents.mean_wait>2m or"
              + " agents.service_level<0.8");
    }
    String limit = parts.group(3);
    if (limit.endsWith("%") || (Metrics.unit(parts.group(1)) == Unit.SHARE && amount(limit) > 1)) {
      throw new BadInputException(
          quote(text) + ": write a share as a number from 0 to 1, like 0.9");
    }
    return new Condition(
        parts.group(1),
        parts.group(2).startsWith(">"),
        parts.group(2).endsWith("="),
        amount(limit));
  }

  /** The name that a condition begins with, whether or not the rest is valid. */
  public static String metricOf(String condition) {
    return condition.split("[<>]", 2)[0].strip();
  }

  /** A plain number, or a duration in seconds. */
  public static double amount(String text) {
    return text.matches("\\d{1,30}\\.?\\d*|\\.\\d+")
        ? Double.parseDouble(text)
        : DurationText.parse(text);
  }
}
