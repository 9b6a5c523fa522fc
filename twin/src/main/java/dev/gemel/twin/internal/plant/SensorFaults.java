package dev.gemel.twin.internal.plant;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How often each of a station's sensors has misbehaved. */
public final class SensorFaults extends Stateful<SensorFaults> {
  private static final int MAX_NAMED = 50;

  /** The ways to misbehave. They are stored by name. */
  public enum Fault {
    STUCK("was stuck", "those readings were left out; check the sensor"),
    FLAPPING("was flapping", "those changes were left out; check the sensor"),
    SILENT(
        "was silent for long",
        "nothing was learned from those times; check the sensor and its link"),
    RESET("fell, and was taken as reset", "those intervals were left out"),
    ABSURD("was far too high", "those readings were left out"),
    CONTRADICTED(
        "said that it stood while parts were counted",
        "those times were left out; check the sensor, and events.states in the model"),
    UNMAPPED(
        "is unknown",
        "nothing was learned from the time in it; say under events.states in the model which state"
            + " it is");

    private final String what;
    private final String consequence;

    Fault(String what, String consequence) {
      this.what = what;
      this.consequence = consequence;
    }
  }

  private record Count(String sensor, Fault fault, long times) {}

  @Stored private List<Count> counts = new ArrayList<>();

  /** How a sensor is named in a warning. */
  public static String name(String sensor, String server) {
    return (sensor.isEmpty() ? "the state" : "the sensor " + quote(sensor))
        + (server.isEmpty() ? "" : " of " + quote(server));
  }

  public void add(String sensor, Fault fault) {
    String name =
        counts.size() < MAX_NAMED || index(sensor, fault) >= 0 ? sensor : "a further sensor";
    int index = index(name, fault);
    if (index < 0) {
      counts.add(new Count(name, fault, 1));
    } else {
      counts.set(index, new Count(name, fault, counts.get(index).times + 1));
    }
  }

  private int index(String sensor, Fault fault) {
    return IntStream.range(0, counts.size())
        .filter(i -> counts.get(i).fault == fault && counts.get(i).sensor.equals(sensor))
        .findFirst()
        .orElse(-1);
  }

  public Stream<String> warnings(String station) {
    return counts.stream()
        .map(
            it ->
                station
                    + ": "
                    + it.sensor
                    + " "
                    + it.fault.what
                    + (it.times == 1 ? " (once); " : " (" + it.times + " times); ")
                    + it.fault.consequence);
  }
}
