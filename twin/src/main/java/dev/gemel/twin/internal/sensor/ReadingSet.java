package dev.gemel.twin.internal.sensor;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One instant at which some of a block's sensors were read. Immutable.
 *
 * @param values by the block's sensors
 * @param departures from seen feeders since the round before
 * @param logged for each member its logged capacity, or -1
 */
record ReadingSet(
    double time, Map<Integer, Value> values, List<Departure> departures, List<Integer> logged) {

  /** As in a {@link Reading}. */
  record Value(double since, double amount, double cadence) {}

  /** An entity has left the feeder that has this place in the simulation. */
  record Departure(double time, int place, int source) {
    static double[] save(List<Departure> all) {
      return all.stream()
          .flatMapToDouble(each -> DoubleStream.of(each.time, each.place, each.source))
          .toArray();
    }

    static List<Departure> restore(double[] numbers) {
      return IntStream.range(0, numbers.length / 3)
          .mapToObj(
              i ->
                  new Departure(numbers[3 * i], (int) numbers[3 * i + 1], (int) numbers[3 * i + 2]))
          .toList();
    }
  }

  Saved save() {
    return new Saved()
        .put("time", time)
        .put(
            "values",
            new TreeMap<>(values)
                .entrySet().stream()
                    .flatMapToDouble(
                        each ->
                            DoubleStream.of(
                                each.getKey(),
                                each.getValue().since,
                                each.getValue().amount,
                                each.getValue().cadence))
                    .toArray())
        .put("departures", Departure.save(departures))
        .put("logged", logged.stream().mapToLong(servers -> servers).toArray());
  }

  static ReadingSet restore(Saved saved) {
    double[] numbers = saved.numbers("values");
    Map<Integer, Value> values = new TreeMap<>();
    for (int at = 0; at < numbers.length; at += 4) {
      values.put((int) numbers[at], new Value(numbers[at + 1], numbers[at + 2], numbers[at + 3]));
    }
    return new ReadingSet(
        saved.number("time"),
        values,
        Departure.restore(saved.numbers("departures")),
        Arrays.stream(saved.wholes("logged")).mapToObj(servers -> (int) servers).toList());
  }
}
