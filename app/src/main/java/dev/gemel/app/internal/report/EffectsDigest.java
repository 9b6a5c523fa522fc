package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.regression.Dataset;
import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.bart.Effect;
import dev.gemel.inference.bart.HeldOut;
import dev.gemel.twin.experiment.Exploration;
import dev.gemel.twin.experiment.Range;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Puts a metamodel into words. */
public final class EffectsDigest {
  private static final int MAX_PLOTS = 10;
  private static final double MIN_EXPLAINED = 0.05;

  private EffectsDigest() {}

  public static Digest of(String title, Exploration exploration) {
    Digest digest = new Digest(title, exploration.warnings());
    digest.say(leader(exploration.metric(), exploration.effects(), exploration.heldOut()));
    digest.assuming(
        exploration.ranges().stream()
            .map(
                range ->
                    range.path()
                        + " stays from "
                        + Amounts.of("", range.low())
                        + range.unit()
                        + " to "
                        + Amounts.of("", range.high())
                        + range.unit()
                        + ".")
            .toList());
    Function<Exploration.Role, Long> count =
        role -> exploration.points().stream().filter(point -> point.role() == role).count();
    digest.say(
        "The metamodel of "
            + exploration.metric()
            + " rests on "
            + count.apply(Exploration.Role.DESIGN)
            + " points of a Latin hypercube and "
            + count.apply(Exploration.Role.LEAST_SURE)
            + " where it was least sure, each with "
            + exploration.replications()
            + " runs.");
    return describe(
        digest,
        exploration.metric(),
        exploration.effects(),
        exploration.heldOut(),
        exploration.ranges().stream().collect(Collectors.toMap(Range::path, Range::unit)));
  }

  public static Digest of(
      String title, Dataset data, List<Effect> effects, HeldOut heldOut, List<String> warnings) {
    Digest digest = new Digest(title, warnings);
    digest.say(leader(data.outcome(), effects, heldOut));
    digest.assuming(List.of("The rows are independent, and their noise is of one size."));
    digest.say(
        "The model of "
            + data.outcome()
            + " rests on "
            + data.training().outcomes().length
            + " rows. It shows what goes together, which need not be what causes what.");
    return describe(digest, data.outcome(), effects, heldOut, Map.of());
  }

  private static String leader(String outcome, List<Effect> effects, HeldOut heldOut) {
    Effect first = Collections.max(effects, Comparator.comparingDouble(Effect::importance));
    return heldOut.explained() < MIN_EXPLAINED
        ? "Look elsewhere: nothing here explains much of " + outcome + "."
        : "Look at "
            + first.predictor().name()
            + " first: it has "
            + Amounts.percent(first.importance())
            + " of the effect on "
            + outcome
            + ", by a model that explains "
            + Amounts.percent(heldOut.explained())
            + " of cases it has not seen.";
  }

  private static Digest describe(
      Digest digest,
      String outcome,
      List<Effect> effects,
      HeldOut heldOut,
      Map<String, String> units) {
    digest.say(
        "On "
            + heldOut.actual().size()
            + " that were held out, its error (RMSE) is "
            + Amounts.of(outcome, heldOut.rmse())
            + ". It explains "
            + Amounts.percent(heldOut.explained())
            + " of their variance, and its 90% intervals hold "
            + Amounts.percent(heldOut.coverage())
            + ".");
    BiFunction<Effect, Effect.Point, String> at =
        (effect, point) ->
            effect.predictor().isCategory()
                ? effect.predictor().levels().get((int) point.value())
                : Amounts.of("", point.value()) + units.getOrDefault(effect.predictor().name(), "");
    digest.table(
        "Importance",
        List.of("input", "importance", "lowest " + outcome, "highest"),
        effects.stream()
            .map(
                effect -> {
                  List<String> ends =
                      effect.dependence().stream()
                          .sorted(Comparator.comparingDouble(Effect.Point::mean))
                          .map(
                              point ->
                                  Amounts.of(outcome, point.mean())
                                      + " at "
                                      + at.apply(effect, point))
                          .toList();
                  boolean matters = effect.importance() >= 0.005 && !ends.isEmpty();
                  return List.of(
                      effect.predictor().name(),
                      Amounts.percent(effect.importance()),
                      matters ? ends.get(0) : "",
                      matters ? ends.get(ends.size() - 1) : "");
                }));
    digest.record("input", "importance", "value", "mean", "q05", "q95");
    effects.forEach(
        effect ->
            effect
                .dependence()
                .forEach(
                    point ->
                        digest.record(
                            effect.predictor().name(),
                            effect.importance(),
                            effect.predictor().isCategory()
                                ? at.apply(effect, point)
                                : (Object) point.value(),
                            point.mean(),
                            point.low(),
                            point.high())));
    effects.stream()
        .limit(MAX_PLOTS)
        .forEach(
            effect -> {
              String unit = units.getOrDefault(effect.predictor().name(), "");
              digest.plot(
                  effect.plot(Amounts.label(outcome)),
                  "Partial dependence on "
                      + effect.predictor().name()
                      + (unit.isEmpty() ? "" : ", in " + unit)
                      + ", with its 90% band."
                      + effect.dependence().stream()
                          .filter(point -> effect.predictor().isCategory())
                          .map(
                              point ->
                                  " "
                                      + Math.round(point.value() + 1)
                                      + ": "
                                      + at.apply(effect, point))
                          .collect(Collectors.joining(",")));
            });
    double[] actual = heldOut.actual().stream().mapToDouble(value -> value).toArray();
    double[] predicted = heldOut.predicted().stream().mapToDouble(value -> value).toArray();
    Axis axis = Axis.around("predicted", actual, predicted);
    double[] diagonal = {axis.from(), axis.to()};
    digest.plot(
        new Plot("held out", axis, Axis.around("actual", actual, predicted))
            .line(diagonal, diagonal)
            .dots(predicted, actual),
        "What was held out, against what was predicted for it.");
    return digest;
  }
}
