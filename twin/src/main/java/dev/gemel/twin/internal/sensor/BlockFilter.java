package dev.gemel.twin.internal.sensor;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.filter.Joint;
import dev.gemel.inference.filter.Memory;
import dev.gemel.inference.filter.Smc2;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.Reading;
import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Filters one block by SMC², a window of readings at a time. Between windows it holds only what the
 * earlier ones have taught and the readings since, so it is cheap to copy and to save.
 */
final class BlockFilter {
  private static final int WINDOW = 20;

  /** The events, roughly, that the particles may simulate from one round to the next. */
  private static final double EFFORT = 250_000;

  private static final int MAX_DEPARTURES = BlockModel.MAX_ENTITIES;
  private static final int MAX_UNREAD_QUEUE = 100;

  final BlockLayout layout;
  final ParameterVector unknowns;
  private final Model model;
  private final BlockCounts crowd;
  private final List<ReadingSet> pending = new ArrayList<>();

  /** Since the last round: who has left the seen feeders, and how many have come to each sink. */
  private final ArrayDeque<ReadingSet.Departure> departures = new ArrayDeque<>();

  private final double[] reached;
  private @Nullable Joint<HiddenState> past;
  private List<Double> rates;
  private double born = Double.NaN;

  /** The last round that {@code past} has seen, and the middle of its window. */
  private @Nullable ReadingSet anchor;

  private double centre = Double.NaN;
  private double effectiveSize = Double.NaN;
  private long readings;
  private double effort = EFFORT;

  BlockFilter(Model model, BlockLayout layout) {
    this.model = model;
    this.layout = layout;
    unknowns = new ParameterVector(model, layout);
    crowd = new BlockCounts(model, layout);
    reached = new double[layout.checks().size()];
    rates = Collections.nCopies(layout.inflows().size(), 0.0);
  }

  BlockFilter(BlockFilter other) {
    model = other.model;
    layout = other.layout;
    unknowns = other.unknowns;
    crowd = other.crowd;
    pending.addAll(other.pending);
    departures.addAll(other.departures);
    reached = other.reached.clone();
    past = other.past;
    rates = other.rates;
    born = other.born;
    anchor = other.anchor;
    centre = other.centre;
    effectiveSize = other.effectiveSize;
    readings = other.readings;
    effort = other.effort;
  }

  /** Many blocks get fewer particles each. */
  void beOneOf(int blocks) {
    effort = EFFORT / Math.sqrt(blocks);
  }

  /** Takes over what a block with the same unknowns has learned of them. */
  void inherit(BlockFilter other) {
    if (other.past != null && other.unknowns.terms().equals(unknowns.terms())) {
      past = new Joint<>(other.past.memory(), List.of());
      centre = other.centre;
      readings = other.readings;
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
    born = Double.isNaN(born) ? now : born;
    pending.add(round(now, values, mirror));
    departures.clear();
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
    ReadingWindow window = new ReadingWindow(model, layout, rounds, born, rates);
    Smc2<HiddenState, FilterStep> filter = filter(window, rounds);
    past = filter.posterior();
    effectiveSize = filter.effectiveSize();
    rates = window.rates();
    centre = middle(rounds);
    anchor = rounds.get(WINDOW - 1);
    pending.subList(0, WINDOW).clear();
  }

  /**
   * What is known at a time up to which nothing more was read; nothing before the first reading.
   */
  Optional<BlockPosterior> conclude(double at, Mirror mirror) {
    if (pending.isEmpty()) {
      return Optional.empty();
    }
    ReadingWindow window = new ReadingWindow(model, layout, pending, born, rates);
    Joint<HiddenState> joint = filter(window, pending).posterior();
    List<FilterStep> steps = window.steps(anchor == null ? Double.NaN : anchor.time());
    return Optional.of(
        new BlockPosterior(
            setting(window, Double.POSITIVE_INFINITY),
            new Joint<>(
                joint.memory().drifted(BlockPriors.drift(unknowns, at - middle(pending))),
                joint.samples()),
            steps.get(steps.size() - 1),
            window.tail(lastTime(), round(at, Map.of(), mirror)),
            readings));
  }

  double effectiveSize() {
    return effectiveSize;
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
        model, layout, unknowns, crowd, (int) Math.min(BlockModel.MAX_ENTITIES, longest), fastest);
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
            .toList());
  }

  private double lastTime() {
    return pending.isEmpty() ? Double.NaN : pending.get(pending.size() - 1).time();
  }

  private static double middle(List<ReadingSet> rounds) {
    return rounds.get(rounds.size() / 2).time();
  }

  Saved save() {
    int sources = model.sources().size();
    return new Saved()
        .put("signature", layout.signature(model))
        .put("terms", unknowns.terms())
        .putIfAny(
            "past",
            past,
            joint ->
                joint
                    .memory()
                    .save()
                    .putAll(
                        "samples",
                        joint.samples(),
                        sample ->
                            sample.state().save(sources).put("parameters", sample.parameters())))
        .putIfAny("anchor", anchor, ReadingSet::save)
        .putAll("pending", pending, ReadingSet::save)
        .put("departures", ReadingSet.Departure.save(List.copyOf(departures)))
        .put("reached", reached)
        .put("rates", rates.stream().mapToDouble(rate -> rate).toArray())
        .put("born", born)
        .put("centre", centre)
        .put("effective_size", effectiveSize)
        .put("readings", readings);
  }

  /** Takes up a saved block if it is of this layout and these unknowns, and says whether it is. */
  boolean restore(Saved saved) {
    if (!saved.text("signature").equals(layout.signature(model))
        || !saved.text("terms").equals(unknowns.terms())) {
      return false;
    }
    past =
        saved
            .find("past")
            .map(
                part ->
                    new Joint<>(
                        new Memory(part),
                        part.parts("samples").stream()
                            .map(
                                sample ->
                                    new Joint.Sample<>(
                                        sample.numbers("parameters"), HiddenState.restore(sample)))
                            .toList()))
            .orElse(null);
    anchor = saved.find("anchor").map(ReadingSet::restore).orElse(null);
    saved.parts("pending").forEach(round -> pending.add(ReadingSet.restore(round)));
    departures.addAll(ReadingSet.Departure.restore(saved.numbers("departures")));
    saved.numbers("reached", reached);
    rates = Arrays.stream(saved.numbers("rates")).boxed().toList();
    born = saved.number("born");
    centre = saved.number("centre");
    effectiveSize = saved.number("effective_size");
    readings = saved.whole("readings");
    return true;
  }
}
