package dev.gemel.twin.forecast;

import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The inputs to which each metric's variance may be attributed. In a wide model those of a
 * station's metric are its own and the sources', since trying all would cost the square of the
 * stations.
 */
final class CandidateInputs {
  private static final int MAX_TRIED = 300;

  private final Collection<String> all;
  private final Map<String, List<String>> byStation = new HashMap<>();

  CandidateInputs(Model model, Collection<String> inputs) {
    all = inputs;
    if (inputs.size() > MAX_TRIED) {
      model.stationNames().forEach(name -> byStation.put(name, new ArrayList<>()));
      List<String> shared = new ArrayList<>();
      inputs.forEach(input -> ofStation(input).orElse(shared).add(input));
      byStation.values().forEach(own -> own.addAll(shared));
    }
  }

  Collection<String> of(String metric) {
    return ofStation(metric).<Collection<String>>map(own -> own).orElse(all);
  }

  /** By the longest name of a station with which this one begins. */
  private Optional<List<String>> ofStation(String name) {
    for (int end = name.length() - 1; end > 0; end--) {
      if ((name.charAt(end) == '.' || name.charAt(end) == '[')
          && byStation.containsKey(name.substring(0, end))) {
        return Optional.ofNullable(byStation.get(name.substring(0, end)));
      }
    }
    return Optional.empty();
  }
}
