package dev.gemel.twin.forecast;

import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes warnings few, and puts those first that could cost most. Most begin with their subject. */
final class Warnings {
  private static final int MIN_GROUP = 3;
  private static final int NAMED = 5;

  private Warnings() {}

  /** Those that differ only in their subject and their numbers become one, in the first's place. */
  static List<String> grouped(Model model, List<String> warnings) {
    Set<String> subjects = subjects(model);
    Map<String, List<String>> groups = new LinkedHashMap<>();
    for (String warning : new LinkedHashSet<>(warnings)) {
      String subject = subject(warning, subjects);
      String pattern =
          subject.isEmpty()
              ? warning
              : warning.substring(subject.length()).replaceAll("\\d[\\d.]*", "#");
      groups.computeIfAbsent(pattern, key -> new ArrayList<>()).add(warning);
    }
    return groups.values().stream()
        .flatMap(
            group -> group.size() < MIN_GROUP ? group.stream() : Stream.of(joined(group, subjects)))
        .toList();
  }

  private static String joined(List<String> group, Set<String> subjects) {
    return group.get(0)
        + " (likewise "
        + group.stream()
            .skip(1)
            .limit(NAMED)
            .map(each -> subject(each, subjects))
            .collect(Collectors.joining(", "))
        + (group.size() > 1 + NAMED ? " and " + (group.size() - 1 - NAMED) + " more)" : ")");
  }

  /**
   * A warning about an input could cost the largest share of any metric's variance that is due to
   * that input. The others keep their order, after those.
   */
  static List<String> ranked(List<String> warnings, Collection<Forecast.Outcome> metrics) {
    Map<String, Double> costs = new HashMap<>();
    for (Forecast.Outcome metric : metrics) {
      double total = metric.variance().aleatory() + metric.variance().epistemic();
      metric
          .epistemicByInput()
          .forEach((input, part) -> costs.merge(input, part / total, Math::max));
    }
    return warnings.stream()
        .sorted(
            Comparator.comparingDouble(
                warning -> -costs.getOrDefault(subject(warning, costs.keySet()), 0.0)))
        .toList();
  }

  private static Set<String> subjects(Model model) {
    Set<String> subjects = new HashSet<>(model.learnedInputs().keySet());
    subjects.addAll(model.stationNames());
    return subjects;
  }

  /** The longest that it begins with; empty if there is none. */
  private static String subject(String warning, Set<String> subjects) {
    return IntStream.iterate(warning.length() - 1, end -> end > 0, end -> end - 1)
        .filter(end -> warning.charAt(end) == ' ' || warning.charAt(end) == ':')
        .mapToObj(end -> warning.substring(0, end))
        .filter(subjects::contains)
        .findFirst()
        .orElse("");
  }
}
