package dev.gemel.twin.internal.mirror;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Attribute;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What is known of an entity beyond its class.
 *
 * @param attributes in the model's order, with NaN for unknown; never changed
 * @param visits by station, how often it has come there
 * @param queueMet how many were waiting when it came to its latest station
 * @param due when it should have left, in seconds since the epoch; NaN if nobody said
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Traits(double[] attributes, Map<Integer, Integer> visits, int queueMet, double due) {
  static final Traits NONE = new Traits(new double[0], Map.of(), 0, Double.NaN);

  /** What an event says of an entity that has been nowhere yet. */
  public static Traits of(Event event, List<Attribute> declared) {
    return new Traits(
        declared.stream()
            .mapToDouble(each -> each.parse(event.attributes().get(each.name())))
            .toArray(),
        Map.of(),
        0,
        Observation.due(event));
  }

  double attribute(int index) {
    return index < attributes.length ? attributes[index] : Double.NaN;
  }

  public List<Double> attributeList() {
    return Arrays.stream(attributes).boxed().toList();
  }

  /** What the later ones know replaces what these do. */
  Traits updatedBy(Traits later) {
    double[] merged = new double[later.attributes.length];
    Arrays.setAll(
        merged, i -> Double.isNaN(later.attributes[i]) ? attribute(i) : later.attributes[i]);
    return new Traits(merged, visits, queueMet, Double.isNaN(later.due) ? due : later.due);
  }

  Traits arrivingAt(int station, int waiting) {
    Map<Integer, Integer> more = new TreeMap<>(visits);
    more.merge(station, 1, Integer::sum);
    return new Traits(attributes, more, waiting, due);
  }

  Traits renumbered(Renumbering renumbering) {
    Map<Integer, Integer> kept = new TreeMap<>();
    visits.forEach((station, count) -> kept.put(renumbering.station(station), count));
    kept.remove(-1);
    return new Traits(renumbering.attributes(attributes), kept, queueMet, due);
  }
}
