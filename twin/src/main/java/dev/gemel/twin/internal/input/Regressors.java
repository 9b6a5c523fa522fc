package dev.gemel.twin.internal.input;

import dev.gemel.des.internal.entity.Covariates;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.regression.Contrast;
import dev.gemel.inference.internal.regression.Regressor;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Covariate;
import dev.gemel.twin.model.Model;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The covariates of one regression: those that the model asks for, and those it adjusts for. */
final class Regressors {
  /** How many of the latest observations a regression is fitted to. */
  static final int WINDOW = 5000;

  /** Further visits to a station count as this many. */
  private static final int MAX_VISITS = 3;

  private final List<Covariate> all;
  private final int asked;
  private final Slots slots;

  /** Without the class and the time of day, it would lose what the plain learner knows of them. */
  Regressors(Model model, List<Covariate> asked, boolean byClass, boolean byTime) {
    this.asked = asked.size();
    slots = model.slots();
    all = new ArrayList<>(asked);
    if (byClass && model.sources().size() > 1) {
      all.add(new Covariate("class", Covariate.Kind.CLASS, -1, model.sourceNames()));
    }
    if (byTime && !asked.contains(Covariate.TIME_OF_DAY)) {
      all.add(Covariate.TIME_OF_DAY);
    }
  }

  int size() {
    return all.size();
  }

  /** What decides whether stored values still mean the same. */
  String terms() {
    return all.stream()
        .map(each -> each.kind() + " " + each.name())
        .collect(Collectors.joining("\n"));
  }

  List<Regressor> regressors() {
    return IntStream.range(0, all.size())
        .mapToObj(
            i ->
                new Regressor(
                    switch (all.get(i).kind()) {
                      case NUMBER, QUEUE -> Regressor.Kind.NUMBER;
                      case TIME_OF_DAY -> Regressor.Kind.CYCLE;
                      case CATEGORY, WEEKDAY, VISITS, TEAM, CLASS -> Regressor.Kind.CATEGORY;
                    },
                    i < asked))
        .toList();
  }

  double[] of(Covariates entity, double time) {
    double[] values = new double[all.size()];
    for (int i = 0; i < values.length; i++) {
      double value = all.get(i).of(entity, time, slots);
      values[i] = all.get(i).kind() == Covariate.Kind.VISITS ? Math.min(MAX_VISITS, value) : value;
    }
    return values;
  }

  /** Whether these values may be those of an entity of this class. */
  boolean areOfClass(double[] values, int source) {
    return source == InputId.ALL
        || asked == all.size()
        || all.get(asked).kind() != Covariate.Kind.CLASS
        || values[asked] == Attribute.code(all.get(asked).levels().get(source));
  }

  /** The name of an effect, such as {@code tokens per doubling}; empty if it was not asked for. */
  String name(Contrast contrast, Mirror mirror) {
    Covariate covariate = all.get(contrast.regressor());
    double level = contrast.level();
    if (contrast.regressor() >= asked) {
      return "";
    }
    return covariate.name()
        + " "
        + (!contrast.per().isEmpty()
            ? contrast.per()
            : Double.isNaN(level)
                ? "unknown"
                : switch (covariate.kind()) {
                  case WEEKDAY ->
                      DayOfWeek.of((int) level + 1).name().substring(0, 3).toLowerCase(Locale.ROOT);
                  case VISITS -> (int) level + (level == MAX_VISITS ? " or more" : "");
                  default ->
                      Attribute.label(
                          level,
                          Stream.concat(covariate.levels().stream(), mirror.attributes().labels()));
                });
  }

  /** Pairs each effect that has a name with it. */
  static Map<String, Double> named(List<String> names, List<Double> effects) {
    Map<String, Double> named = new LinkedHashMap<>();
    IntStream.range(0, names.size())
        .filter(i -> !names.get(i).isEmpty())
        .forEach(i -> named.put(names.get(i), effects.get(i)));
    return named;
  }
}
