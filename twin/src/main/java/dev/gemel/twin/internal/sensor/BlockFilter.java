package dev.gemel.twin.internal.sensor;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.internal.state.StoredFields;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.filter.Joint;
import dev.gemel.inference.filter.Memory;
import dev.gemel.inference.filter.Smc2;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.input.Posteriors;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Filters one block by SMC², a window of readings at a time. Between windows it holds only what the
 * earlier ones have taught and the readings since, so it is cheap to copy and to save.
 */
final class BlockFilter extends Stateful<BlockFilter> {
  private static final int WINDOW = 20;

  /** About how many events the particles may simulate between two sets of readings. */
  private static final double EFFORT = 250_000;

  private static final int MAX_DEPARTURES = BlockModel.MAX_ENTITIES;
  private static final int MAX_UNREAD_QUEUE = 100;
  private static final int SETTLED = 5000;

  final BlockLayout layout;
  final ParameterVector unknowns;
  private final Model model;
  private final BlockCounts counts;
  @Stored private List<ReadingSet> pending = new ArrayList<>();

  /** Since the last readings: the departures from feeders, and the arrivals at each sink. */
  @Stored(columns = true)
  private Deque<ReadingSet.Departure> departures = new ArrayDeque<>();

  @Stored private double[] reached;
  private @Nullable Joint<HiddenState> past;
  @Stored private List<Double> rates;
  @Stored private double firstReadAt = Double.NaN;

  /** The last round that {@code past} has seen, and the middle of its window. */
  @Stored private @Nullable ReadingSet anchor;

  @Stored private double centre = Double.NaN;
  @Stored double effectiveSize = Double.NaN;
  @Stored private long readings;

  @Stored(optional = true)
  private BlockPatterns patterns;

  @Stored(optional = true)
  private List<ReadingSet.Outage> outages = new ArrayList<>();

  private double effort = EFFORT;

  BlockFilter(Model model, BlockLayout layout) {
    this.model = model;
    this.layout = layout;
    unknowns = new ParameterVector(model, layout);
    counts = new BlockCounts(model, layout);
    patterns = new BlockPatterns(model, unknowns);
    reached = new double[layout.checks().size()];
    rates = Collections.nCopies(layout.inflows().size(), 0.0);
  }

  /** Whether it has learned from so many readings that another method should not start afresh. */
  boolean isSettled() {
    return readings >= SETTLED;
  }

  /** Many blocks get fewer particles each. */
  void shareEffortAmong(int blocks) {
    effort = EFFORT / Math.sqrt(blocks);
  }

  /** Takes over what a block with the same unknowns has learned of them. */
  void inherit(BlockFilter other) {
    if (other.past != null && other.unknowns.terms().equals(unknowns.terms())) {
      past = new Joint<>(other.past.memory(), List.of());
      centre = other.centre;
      readings = other.readings;
      patterns = other.patterns;
    }
  }

  void departed(int station, int source, double time) {
    if (layout.feeders().contains(station)) {
      departures.add(new ReadingSet.Departure(time, layout.placeOfFeeder(station), source));
      if (departures.size() > MAX_DEPARTURES) {
        departures.removeFirst();
      }
    }
  }

  /** A failure or a repair has been reported, after which so many servers are down. */
  void failuresChanged(int station, double time, int down) {
    if (layout.members().contains(station)) {
      outages.add(new ReadingSet.Outage(time, layout.members().indexOf(station), down));
      outages.subList(0, Math.max(0, outages.size() - MAX_DEPARTURES)).clear();
    }
  }

  void arrived(int station) {
    int check = layout.checks().indexOf(new Sensor(station, SensorKind.ARRIVALS, -1));
    if (check >= 0) {
      reached[check]++;
    }
  }

  /** Takes the readings of one instant, of which some may be its own. */
  void read(double now, Map<Sensor, Reading> all, Mirror mirror) {
    List<Sensor> sensors = layout.sensors();
    if (sensors.stream().noneMatch(all::containsKey)) {
      return;
    }
    Map<Integer, ReadingSet.Value> values = new TreeMap<>();
    for (int i = 0; i < sensors.size(); i++) {
      Reading reading = all.get(sensors.get(i));
      if (reading != null) {
        values.put(i, new ReadingSet.Value(reading.since(), reading.value(), reading.cadence()));
      } else if (layout.sinks().contains(sensors.get(i).station())) {
        values.put(i, new ReadingSet.Value(lastTime(), reached[i], Double.NaN));
      }
      readings += i < reached.length && values.containsKey(i) ? 1 : 0;
    }
    firstReadAt = Double.isNaN(firstReadAt) ? now : firstReadAt;
    pending.add(round(now, values, mirror));
    departures.clear();
    outages.clear();
    layout.members().stream()
        .filter(station -> mirror.station(station).machines().reportsFailures())
        .forEach(
            station ->
                failuresChanged(station, now, mirror.station(station).machines().down().size()));
    Arrays.fill(reached, 0);
    if (layout.checks().isEmpty() && pending.size() > WINDOW) {
      // With nothing to learn, the latest rounds give the state when it is asked for.
      pending.remove(0);
    } else if (!layout.checks().isEmpty() && pending.size() > WINDOW) {
      absorb();
    }
  }

  /** The last round stays, so that there is always one to start a forecast from. */
  private void absorb() {
    List<ReadingSet> rounds = List.copyOf(pending.subList(0, WINDOW));
    ReadingWindow window = new ReadingWindow(model, layout, rounds, firstReadAt, rates);
    Smc2<HiddenState, FilterStep> filter = filter(window, rounds);
    past = filter.posterior();
    effectiveSize = filter.effectiveSize();
    patterns.observe(rounds.get(0).time(), rounds.get(WINDOW - 1).time(), past.memory());
    rates = window.rates();
    centre = middle(rounds);
    anchor = rounds.get(WINDOW - 1);
    pending.subList(0, WINDOW).clear();
  }

  /**
   * What is known at a time up to which nothing more was read; nothing before the first reading.
   */
  Optional<SensedPosterior> conclude(double at, Mirror mirror, Posteriors inputs) {
    if (pending.isEmpty()) {
      return Optional.empty();
    }
    ReadingWindow window = new ReadingWindow(model, layout, pending, firstReadAt, rates);
    Joint<HiddenState> joint = filter(window, pending).posterior();
    List<FilterStep> steps = window.steps(anchor == null ? Double.NaN : anchor.time());
    BlockPosterior posterior =
        new BlockPosterior(
            setting(window, Double.POSITIVE_INFINITY),
            new Joint<>(
                joint.memory().drifted(BlockPriors.drift(unknowns, at - middle(pending))),
                joint.samples()),
            steps.get(steps.size() - 1),
            window.tail(lastTime(), round(at, Map.of(), mirror)),
            readings,
            patterns);
    posterior.addTo(inputs);
    return Optional.of(posterior);
  }

  private Smc2<HiddenState, FilterStep> filter(ReadingWindow window, List<ReadingSet> rounds) {
    Joint<HiddenState> start =
        past == null
            ? new Joint<>(BlockPriors.memory(model, layout, unknowns, window), List.of())
            : new Joint<>(
                past.memory().drifted(BlockPriors.drift(unknowns, middle(rounds) - centre)),
                past.samples());
    double rate =
        Math.max(
            window.throughput(),
            new Subnetwork(model, layout, unknowns, start.memory().summary().mean()).learnedRate());
    BlockModel.Setting setting =
        setting(window, Math.min(30 * rate, BlockModel.MAX_ENTITIES / window.cadence()));
    Smc2<HiddenState, FilterStep> filter =
        new Smc2<>(
            parameters -> new BlockModel(setting, parameters),
            start,
            size(rate * window.cadence(), window.highestLevel()),
            RandomStream.derive(Event.micros(rounds.get(0).time()), layout.members().get(0)));
    window.steps(anchor == null ? Double.NaN : anchor.time()).forEach(filter::observe);
    return filter;
  }

  private BlockModel.Setting setting(ReadingWindow window, double fastest) {
    double longest =
        MAX_UNREAD_QUEUE + 2 * (window.highestLevel() + window.throughput() * window.cadence());
    return new BlockModel.Setting(
        model, layout, unknowns, counts, (int) Math.min(BlockModel.MAX_ENTITIES, longest), fastest);
  }

  /**
   * A busier block gets fewer particles, so that the cost of a reading hardly depends on the plant.
   */
  private Smc2.Size size(double entities, double level) {
    if (layout.checks().isEmpty()) {
      return new Smc2.Size(64, 1, WINDOW);
    }
    double particles = effort / (4 + layout.size() * (2 + 2 * entities) + level);
    int states = (int) Math.max(8, Math.min(64, Math.sqrt(particles / 4)));
    return new Smc2.Size((int) Math.max(64, Math.min(256, particles / states)), states, WINDOW);
  }

  private ReadingSet round(double time, Map<Integer, ReadingSet.Value> values, Mirror mirror) {
    return new ReadingSet(
        time,
        values,
        List.copyOf(departures),
        layout.members().stream()
            .map(station -> mirror.station(station).duty().logged().orElse(-1))
            .toList(),
        List.copyOf(outages));
  }

  private double lastTime() {
    return pending.isEmpty() ? Double.NaN : pending.get(pending.size() - 1).time();
  }

  private static double middle(List<ReadingSet> rounds) {
    return rounds.get(rounds.size() / 2).time();
  }

  @Override
  public Saved save() {
    Saved saved =
        super.save().put("signature", layout.signature(model)).put("terms", unknowns.terms());
    Function<Joint.Sample<HiddenState>, Saved> sample =
        each -> StoredFields.save(each.state().toSample(each.parameters(), model.sources().size()));
    return saved.putIfAny(
        "past", past, joint -> joint.memory().save().putAll("samples", joint.samples(), sample));
  }

  /** Restores a saved block if it has this layout and these unknowns, and says whether it has. */
  boolean tryRestore(Saved saved) {
    if (!saved.text("signature").equals(layout.signature(model))
        || !saved.text("terms").equals(unknowns.terms())) {
      return false;
    }
    restore(saved);
    past = saved.find("past").map(BlockFilter::joint).orElse(null);
    return true;
  }

  private static Joint<HiddenState> joint(Saved saved) {
    Stream<HiddenState.Sample> samples =
        saved.parts("samples").stream()
            .map(each -> StoredFields.read(HiddenState.Sample.class, each));
    return new Joint<>(new Memory(saved), samples.map(HiddenState.Sample::toParticle).toList());
  }
}
