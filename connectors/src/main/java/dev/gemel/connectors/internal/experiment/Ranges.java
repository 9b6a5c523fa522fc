package dev.gemel.connectors.internal.experiment;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.twin.experiment.Range;
import dev.gemel.twin.model.BadInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads {@code PATH=LOW..HIGH}. */
public final class Ranges {
  private static final Pattern RANGE =
      Pattern.compile("([^=]{1,400}?)\\h*=\\h*([^=]{1,60}?)\\h*\\.\\.\\h*([^=.][^=]{0,60})");
  private static final Pattern AMOUNT =
      Pattern.compile("([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,2})?)\\h*(\\D.*)?");

  private Ranges() {}

  /**
   * The ends are numbers, durations or rates. The range has whole numbers if the model takes no
   * others there.
   */
  public static Range parse(String text, ModelSimulator model) {
    Matcher parts = RANGE.matcher(text.strip());
    Matcher low = AMOUNT.matcher(parts.matches() ? parts.group(2) : "");
    Matcher high = AMOUNT.matcher(parts.matches() ? parts.group(3) : "");
    if (!low.matches() || !high.matches()) {
      throw new BadInputException(
          quote(text)
              + " is not PATH=LOW..HIGH; write it like stations.cut.servers=1..5 or"
              + " stations.cut.service.uniform.max=8m..12m");
    }
    String path = parts.group(1);
    String unit = requireNonNullElse(high.group(2), "");
    double from = Double.parseDouble(low.group(1));
    double to = Double.parseDouble(high.group(1));
    if (unit.startsWith("/") && low.group(2) != null && low.group(2).startsWith("/")) {
      from *=
          DurationText.parse("1" + unit.substring(1))
              / DurationText.parse("1" + low.group(2).substring(1));
    } else if (!unit.matches("|/.*|ms|[smhd]")
        || (low.group(2) != null && !low.group(2).equals(unit))) {
      from = DurationText.parse(low.group());
      to = DurationText.parse(high.group());
      unit = "s";
    }
    Range range =
        new Range(
            path,
            from,
            to,
            unit,
            unit.isEmpty()
                && from == Math.rint(from)
                && to == Math.rint(to)
                && !model.allows(path + "=" + (from + 0.5)));
    model.require(range.setting(to));
    return range;
  }
}
