package dev.gemel.app;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.SensorNames;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A line of single machines with buffers between them, simulated event by event, that reports what
 * a real one would: each change of state, and each minute its counters and signals. It shares no
 * code with the engine that forecasts it.
 */
final class SimulatedLine {
  private static final double MINUTE = 60;

  /** One machine. Times are seconds, and cycles are gamma. What is not set, it does not have. */
  static final class Stage {
    final String station;
    final String server;

    /** The places before it, and the mean of its cycle at each time. */
    int places;

    DoubleUnaryOperator cycle;
    double variation = 0.3;
    double up = Double.POSITIVE_INFINITY;
    double repair = 600;
    boolean runningClock;
    double scrap;

    /** The mean running time in which its vibration rises from 1 to {@link #WORN}. */
    double life = Double.POSITIVE_INFINITY;

    private MachineState state = MachineState.STARVED;
    private @Nullable MachineState reported;
    private MachineState beforeFailure = MachineState.STARVED;
    private int waiting;
    private long made;
    private long scrapped;

    /** What is left of its cycle, its time until a failure or its repair, and its damage. */
    private double work;

    private double untilChange;
    private double damage;
    private double wearRate;

    Stage(String station, String server, int places, double cycle) {
      this.station = station;
      this.server = server;
      this.places = places;
      this.cycle = time -> cycle;
    }
  }

  static final double WORN = 8;

  private final List<Stage> stages;
  private final RandomStream random;
  private final double opening;
  private final List<Event> events = new ArrayList<>();
  private double now;
  private double nextReading;

  SimulatedLine(List<Stage> stages, Instant opening, long seed) {
    this.stages = stages;
    this.opening = (double) opening.getEpochSecond();
    random = RandomStream.of(seed);
    stages.forEach(stage -> renew(stage, true));
    move();
  }

  /** The events up to so many seconds after the opening that it has not given yet. */
  List<Event> runUntil(double until) {
    while (true) {
      double step = nextReading - now;
      for (Stage stage : stages) {
        step = Math.min(step, untilNext(stage));
      }
      if (now + step > until) {
        List<Event> all = List.copyOf(events);
        events.clear();
        return all;
      }
      now = step == nextReading - now ? nextReading : now + step;
      for (Stage stage : stages) {
        advance(stage, step);
      }
      move();
      if (now == nextReading) {
        stages.forEach(this::read);
        nextReading += MINUTE;
      }
    }
  }

  /** The good parts that have left the line. */
  long output() {
    Stage last = stages.get(stages.size() - 1);
    return last.made - last.scrapped;
  }

  private static boolean ages(Stage stage) {
    return !stage.runningClock
        || stage.state == MachineState.RUNNING
        || stage.state == MachineState.DOWN;
  }

  private static double untilNext(Stage stage) {
    double change = ages(stage) ? stage.untilChange : Double.POSITIVE_INFINITY;
    return stage.state == MachineState.RUNNING ? Math.min(change, stage.work) : change;
  }

  private void advance(Stage stage, double seconds) {
    stage.untilChange -= ages(stage) ? seconds : 0;
    if (stage.state == MachineState.RUNNING) {
      stage.work -= seconds;
      stage.damage +=
          stage.wearRate * seconds + 0.03 * Math.sqrt(stage.wearRate * seconds) * random.normal();
      if (stage.work <= 0) {
        boolean scrapped = random.uniform() < stage.scrap;
        stage.made++;
        stage.scrapped += scrapped ? 1 : 0;
        stage.state = scrapped ? MachineState.STARVED : MachineState.BLOCKED;
      }
    }
    if (stage.state == MachineState.DOWN && stage.untilChange <= 0) {
      stage.state = stage.beforeFailure;
      renew(stage, stage.damage >= 1);
    } else if (stage.state != MachineState.DOWN && (stage.untilChange <= 0 || stage.damage >= 1)) {
      stage.beforeFailure = stage.state;
      stage.state = MachineState.DOWN;
      stage.untilChange = stage.repair * random.gamma(2) / 2;
    }
  }

  private void renew(Stage stage, boolean worn) {
    stage.untilChange = stage.up * random.exponential();
    if (worn) {
      stage.damage = 0;
      stage.wearRate = Math.exp(0.2 * random.normal()) / stage.life;
    }
  }

  /** Passes parts on and starts cycles, from the end of the line back, until nothing moves. */
  private void move() {
    for (boolean moved = true; moved; ) {
      moved = false;
      for (int i = stages.size() - 1; i >= 0; i--) {
        Stage stage = stages.get(i);
        Stage next = i + 1 < stages.size() ? stages.get(i + 1) : null;
        if (stage.state == MachineState.BLOCKED
            && (next == null || next.waiting < next.places || next.state == MachineState.STARVED)) {
          stage.state = MachineState.STARVED;
          if (next != null) {
            next.waiting++;
          }
          moved = true;
        }
        if (stage.state == MachineState.STARVED && (i == 0 || stage.waiting > 0)) {
          double shape = 1 / (stage.variation * stage.variation);
          stage.waiting -= i == 0 ? 0 : 1;
          stage.work = stage.cycle.applyAsDouble(now) * random.gamma(shape) / shape;
          stage.state = MachineState.RUNNING;
          moved = true;
        }
      }
    }
    for (Stage stage : stages) {
      if (stage.state != stage.reported) {
        stage.reported = stage.state;
        add(stage, EventType.STATE, stage.state.label(), Double.NaN);
      }
    }
  }

  /** Counters are running totals. Vibration grows exponentially with the damage. */
  private void read(Stage stage) {
    add(stage, EventType.READING, SensorNames.COMPLETED, (double) stage.made);
    if (stage.scrap > 0) {
      add(stage, EventType.READING, SensorNames.SCRAPPED, (double) stage.scrapped);
    }
    if (Double.isFinite(stage.life)) {
      add(
          stage,
          EventType.READING,
          "vibration",
          Math.rint(1000 * (Math.pow(WORN, stage.damage) + 0.05 * random.normal())) / 1000);
    }
  }

  private void add(Stage stage, EventType type, String sensor, double value) {
    events.add(
        new Event(
            Event.micros(opening + now),
            false,
            type,
            "",
            stage.station,
            "",
            stage.server,
            sensor,
            value,
            "",
            Event.Origin.UNKNOWN));
  }
}
