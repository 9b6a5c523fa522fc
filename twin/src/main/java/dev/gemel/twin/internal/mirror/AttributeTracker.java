package dev.gemel.twin.internal.mirror;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the attributes of arriving entities, and counts those that cannot be used. */
public final class AttributeTracker extends Stateful<AttributeTracker> {
  private static final int MAX_LABELS = 100;

  private final Model model;
  private final boolean enabled;

  /** By attribute: how many values were absent or no number, and the first labels of a category. */
  @Stored private Map<String, Long> unknown = new LinkedHashMap<>();

  @Stored private Map<String, List<String>> labels = new LinkedHashMap<>();

  AttributeTracker(Model model) {
    this.model = model;
    enabled = model.readsEntities();
  }

  /** The first values of each category that were seen. */
  public Stream<String> labels() {
    return labels.values().stream().flatMap(List::stream);
  }

  public List<String> warnings() {
    return model.attributes().stream()
        .filter(attribute -> unknown.containsKey(attribute.name()))
        .map(
            attribute ->
                "entities whose "
                    + quote(attribute.name())
                    + " is missing"
                    + (attribute.category() ? "" : " or not a number")
                    + ": "
                    + unknown.get(attribute.name())
                    + "; it was treated as unknown")
        .toList();
  }

  /** Adds what an arrival's event says. With {@code entry}, what stays unknown is counted. */
  EntityHistory read(EntityHistory history, Observation o, boolean entry, MirrorListener listener) {
    if (model.attributes().isEmpty()) {
      return history;
    }
    Traits stated = Traits.of(o.event(), model.attributes());
    Traits known = history.known().updatedBy(stated);
    for (int i = 0; i < model.attributes().size(); i++) {
      Attribute attribute = model.attributes().get(i);
      String text = o.event().attributes().getOrDefault(attribute.name(), "");
      boolean expected =
          entry
              && !model.sources().get(history.source()).attributes().distributions().containsKey(i);
      if (text.isEmpty()
          ? expected && Double.isNaN(known.attribute(i))
          : Double.isNaN(stated.attribute(i))) {
        unknown.merge(attribute.name(), 1L, Long::sum);
      } else if (attribute.category() && !text.isEmpty()) {
        List<String> seen = labels.computeIfAbsent(attribute.name(), name -> new ArrayList<>());
        if (seen.size() < MAX_LABELS && !seen.contains(text)) {
          seen.add(text);
        }
      }
    }
    if (entry || !Arrays.equals(known.attributes(), history.known().attributes())) {
      listener.described(history.source(), o.entity(), known.attributes(), o.seconds());
    }
    return history.with(known);
  }

  /** Notes a visit, and the queue that it met. */
  EntityHistory visit(EntityHistory history, int station, int waiting) {
    return enabled ? history.with(history.known().arrivingAt(station, waiting)) : history;
  }
}
