package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.des.internal.Internal;
import dev.gemel.inference.fit.Fit;
import dev.gemel.inference.mcmc.Marginal;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.StringJoiner;

/** Writes a fit as it would stand in a model file. */
@Internal
public final class Fragment {
  private Fragment() {}

  /** The distribution of greatest likelihood, with as many digits as its posterior can tell. */
  public static String of(Fit fit, String unit) {
    StringJoiner values = new StringJoiner(", ", "{", "}");
    for (Parameter parameter : fit.form().parameters()) {
      Marginal posterior = requireNonNull(fit.posterior().get(parameter.name()));
      double width = posterior.q95() - posterior.q05();
      double mle = requireNonNull(fit.mle().get(parameter.name()));
      boolean nil = parameter.role() == Parameter.Role.BOUND && Math.abs(mle) < 1e-4 * width;
      String text =
          digits(
                  nil ? 0 : mle,
                  parameter.role() == Parameter.Role.COUNT
                      ? 0
                      : parameter.role() == Parameter.Role.SHARE ? Math.min(width, 1 - mle) : width)
              + (parameter.role().hasUnit() ? unit : "");
      if (fit.family() == Family.CONSTANT) {
        return "{constant: " + text + "}";
      }
      values.add(parameter.name() + ": " + text);
    }
    if (fit.family().kind() == Family.Kind.DISCRETE) {
      values.add("unit: 1" + unit);
    }
    return "{" + fit.family().label() + ": " + values + "}";
  }

  /** A number to three figures, or as many more as show a twentieth of {@code width}. */
  public static String digits(double value, double width) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "none" : "infinite";
    }
    int figures =
        (int) Math.max(3, Math.min(12, Math.ceil(Math.log10(20 * Math.abs(value) / width)) + 1));
    BigDecimal rounded =
        new BigDecimal(value).round(new MathContext(Math.max(3, figures))).stripTrailingZeros();
    return Math.abs(value) < 1e12
        ? (Math.abs(value) < 1e-6 ? rounded.toString().replace('E', 'e') : rounded.toPlainString())
        : rounded.toString().replace("E+", "e");
  }
}
