package dev.gemel.twin.internal.plant;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.aggregate.Completions;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.MachineSpec;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The machines of one station, by their states and their counters of parts. */
public final class MachineTracker extends Stateful<MachineTracker> {
  private static final int MAX_MACHINES = 2000;
  private static final int MAX_SAMPLES = 7 * Slots.PER_DAY + 1;

  private final MachineSpec spec;
  private final boolean totals;
  private final boolean sole;

  @Stored private List<MachineRecord> machines = new ArrayList<>();
  @Stored private List<PartCounter> counters = new ArrayList<>();
  @Stored private SensorFaults faults = new SensorFaults();
  @Stored private double made;
  @Stored private double scrapped;
  @Stored private double idealTime;

  /** The number that wait, as the counters and states around it suggest. */
  @Stored private double buffer;

  /** Its totals at the last half hours, and the times of those. */
  @Stored(columns = true)
  private List<MachineTotals> samples = new ArrayList<>();

  @Stored private List<Double> sampleTimes = new ArrayList<>();

  public MachineTracker(StationSpec station, Feed feed) {
    spec = station.machines();
    totals = feed.runningCounters();
    sole = station.mostServers() == 1 && station.servers() instanceof Servers.Planned;
  }

  public boolean reportsStates() {
    return !machines.isEmpty();
  }

  public boolean countsParts() {
    return counters.stream().anyMatch(PartCounter::countsParts);
  }

  public List<MachineRecord> all() {
    return Collections.unmodifiableList(machines);
  }

  public SensorFaults faults() {
    return faults;
  }

  /** At a station with one server, every name means that server. */
  public Optional<MachineRecord> find(String name) {
    for (MachineRecord machine : machines) {
      if (machine.name.equals(name) || (sole && (name.isEmpty() || machine.name.isEmpty()))) {
        return Optional.of(machine);
      }
    }
    return Optional.empty();
  }

  /** A machine is in a state from now on; null for one that is not known. */
  public void report(
      Event event, @Nullable MachineState state, double now, Consumer<MachineObservation> found) {
    MachineRecord machine = find(event.server()).orElse(null);
    if (machine == null && machines.size() == MAX_MACHINES) {
      faults.add("a machine beyond the first " + MAX_MACHINES, SensorFaults.Fault.UNMAPPED);
      return;
    } else if (machine == null) {
      machine = new MachineRecord();
      machine.name = event.server();
      machines.add(machine);
    }
    machine.product = event.source().isEmpty() ? machine.product : event.source();
    machine.report(machine.believed(state), now, setting(found));
  }

  /** Brings every machine up to now. */
  public void advance(double now, Consumer<MachineObservation> found) {
    MachineRecord.Setting setting = setting(found);
    machines.forEach(machine -> machine.advance(now, setting));
  }

  /** The same, for a time after which no event follows. */
  public void conclude(double now, Consumer<MachineObservation> found) {
    advance(now, found);
    machines.forEach(machine -> machine.confirm(now, setting(found)));
    counters.stream()
        .filter(counter -> counter.countsParts() && counter.isSilent(meter(counter.server)))
        .forEach(
            it ->
                faults.add(
                    SensorFaults.name(SensorNames.COMPLETED, it.server),
                    SensorFaults.Fault.SILENT));
  }

  private MachineRecord.Setting setting(Consumer<MachineObservation> found) {
    return new MachineRecord.Setting(spec.runningClock(), shortStop(), faults, found);
  }

  private double shortStop() {
    return spec.shortStops() == null ? 0 : spec.shortStops().under();
  }

  /**
   * Takes the counters' readings of an instant, and returns the good parts in them. {@code
   * completed} is the station's own total, for a counter of scrap alone.
   */
  public double count(
      List<Observation> readings, double completed, Consumer<MachineObservation> found) {
    double now = readings.get(0).seconds();
    Set<PartCounter> read = new LinkedHashSet<>();
    for (Observation o : readings) {
      counter(o.event().server())
          .ifPresent(
              counter -> {
                counter.read(o, totals);
                read.add(counter);
              });
    }
    double goodBefore = made - scrapped;
    for (PartCounter counter : read) {
      close(counter, now, found);
      double own = counter.countsParts() ? counter.made : completed;
      if (counter.readsScrap) {
        double share =
            counter.countsParts()
                ? 1
                : 1.0 / (double) counters.stream().filter(it -> !it.countsParts()).count();
        scrapped += counter.scrapped;
        found.accept(
            new MachineObservation.Scrapped(
                counter.server, share * (own - counter.madeAtScrap), counter.scrapped));
        counter.madeAtScrap = own;
      }
      counter.endInstant();
    }
    return made - scrapped - goodBefore;
  }

  private void close(PartCounter counter, double now, Consumer<MachineObservation> found) {
    List<MachineRecord> own = countedBy(counter.server);
    Optional<Completions> usable =
        counter.close(
            now,
            meter(counter.server),
            totals,
            reportsStates() ? faults : new SensorFaults(),
            () -> own.forEach(machine -> machine.contradict(now, setting(found))));
    if (!counter.product.isEmpty()) {
      own.forEach(machine -> machine.product = counter.product);
    }
    String product = own.size() == 1 ? own.get(0).product : counter.product;
    made += counter.parts;
    buffer -= counter.parts;
    idealTime += counter.parts * requireNonNullElse(spec.idealCycle().of(counter.source), 0.0);
    usable.ifPresent(
        it ->
            found.accept(
                new MachineObservation.Counted(Phase.SERVICE, counter.server, product, it, true)));
  }

  private Optional<PartCounter> counter(String name) {
    String key = sole ? "" : name;
    Optional<PartCounter> known =
        counters.stream().filter(it -> it.server.equals(key) || sole).findFirst();
    if (known.isPresent() || counters.size() == MAX_MACHINES) {
      return known;
    }
    PartCounter added = new PartCounter();
    added.server = name;
    counters.add(added);
    return Optional.of(added);
  }

  private List<MachineRecord> countedBy(String counter) {
    return counter.isEmpty() || sole ? machines : find(counter).stream().toList();
  }

  private PartCounter.Meter meter(String counter) {
    PartCounter.Meter sum = PartCounter.Meter.NONE;
    for (MachineRecord machine : countedBy(counter)) {
      sum = sum.plus(machine.meter());
    }
    return sum;
  }

  public int count(MachineState state) {
    int count = 0;
    for (MachineRecord machine : machines) {
      count += machine.state().orElse(null) == state ? 1 : 0;
    }
    return count;
  }

  /** The machines that are down, and not just in a short stop. */
  public List<MachineRecord> underRepair(double now) {
    return machines.stream().filter(machine -> machine.isUnderRepair(now, shortStop())).toList();
  }

  /** Whether some machine is active and none waits. */
  public boolean isActive() {
    return count(MachineState.STARVED) + count(MachineState.BLOCKED) == 0
        && machines.stream()
            .anyMatch(machine -> machine.state().filter(MachineState::isActive).isPresent());
  }

  /** The share of the machines that are not down which age now. */
  public double agingShare() {
    int up = machines.size() - count(MachineState.DOWN);
    return up == 0
        ? 1
        : (double) machines.stream().filter(it -> it.ages(spec.runningClock())).count() / up;
  }

  /** The time in which a machine has aged, or all together if the name is none's. */
  public double clock(String name) {
    return find(name)
        .map(MachineRecord::clock)
        .orElseGet(() -> machines.stream().mapToDouble(MachineRecord::clock).sum());
  }

  /** The time that all have run, short stops apart. */
  public double runningTime() {
    return meter("").running();
  }

  public double made() {
    return made;
  }

  public double scrapped() {
    return scrapped;
  }

  public long changeovers() {
    return machines.stream().mapToLong(machine -> machine.changeovers).sum();
  }

  public int buffer() {
    return (int) Math.rint(Math.max(0, buffer));
  }

  /** Moves the estimate of the number waiting, within what is possible. */
  public void moveBuffer(double by, double least, double most) {
    buffer = Math.max(least, Math.min(most, buffer + by));
  }

  /** Its totals, if nothing more happens up to now. */
  public MachineTotals totals(double now, double bottleneck, double present) {
    MachineRecord.Setting quiet =
        new MachineRecord.Setting(
            spec.runningClock(), shortStop(), new SensorFaults(), found -> {});
    double[] times = new double[MachineState.values().length];
    int down = 0;
    for (MachineRecord machine : machines) {
      MachineRecord later = machine.copy();
      later.advance(now, quiet);
      Arrays.setAll(times, state -> times[state] + later.time(state));
      down += later.isUnderRepair(now, shortStop()) ? 1 : 0;
    }
    return MachineTotals.of(times, bottleneck, idealTime, made, scrapped, down, present);
  }

  /** Keeps its totals of a time that is later than any before. */
  public void remember(double time, MachineTotals totals) {
    samples.add(totals);
    sampleTimes.add(time);
    if (samples.size() > MAX_SAMPLES) {
      samples.remove(0);
      sampleTimes.remove(0);
    }
  }

  /** The totals that it has kept, by their times. */
  public NavigableMap<Double, MachineTotals> history() {
    NavigableMap<Double, MachineTotals> history = new TreeMap<>();
    IntStream.range(0, samples.size())
        .forEach(i -> history.put(sampleTimes.get(i), samples.get(i)));
    return history;
  }
}
