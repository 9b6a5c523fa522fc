package dev.gemel.twin.model;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.Internal;
import dev.gemel.inference.internal.pattern.Slots;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A system as its owner describes it. Its parts are identified by their indexes in the lists. */
public record Model(
    String name,
    ZoneId zone,
    List<SourceSpec> sources,
    List<StationSpec> stations,
    List<PoolSpec> pools,
    Feed feed,
    @Internal List<Attribute> attributes,
    @Internal List<String> metrics,
    @Internal Set<LocalDate> holidays,
    @Internal Policy policy,
    @Internal @Nullable Program program) {
  /** {@code metrics} are those that are measured only on request, such as percentiles. */
  @Internal
  public Model {
    sources = List.copyOf(sources);
    stations = List.copyOf(stations);
    pools = List.copyOf(pools);
  }

  public Model(
      String name, ZoneId zone, List<SourceSpec> sources, List<StationSpec> stations, Feed feed) {
    this(name, zone, sources, stations, List.of(), feed);
  }

  public Model(
      String name,
      ZoneId zone,
      List<SourceSpec> sources,
      List<StationSpec> stations,
      List<PoolSpec> pools,
      Feed feed) {
    this(
        name,
        zone,
        sources,
        stations,
        pools,
        feed,
        List.of(),
        List.of(),
        Set.of(),
        Policy.NONE,
        null);
  }

  @Internal
  public Model measuring(List<String> others) {
    return new Model(
        name, zone, sources, stations, pools, feed, attributes, others, holidays, policy, program);
  }

  @Internal
  public Model with(Policy rules) {
    return new Model(
        name, zone, sources, stations, pools, feed, attributes, metrics, holidays, rules, program);
  }

  /** The same, but the program takes the place of its sources and stations. */
  @Internal
  public Model with(Program other) {
    return new Model(
        name, zone, sources, stations, pools, feed, attributes, metrics, holidays, policy, other);
  }

  /** Refuses something that a model in Java cannot give. */
  @Internal
  public void requireNetwork(String what) {
    if (program != null) {
      throw new BadInputException(
          what + " needs a model file with stations; a Java model gives only its outputs");
    }
  }

  /** The same with no arrivals but the known ones. */
  @Internal
  public Model withoutArrivals() {
    return new Model(
        name,
        zone,
        sources.stream().map(SourceSpec::withoutArrivals).toList(),
        stations,
        pools,
        feed,
        attributes,
        metrics,
        holidays,
        policy.map(Model::withoutArrivals),
        program);
  }

  /** An entity's known attributes as text, by name. {@code labels} gives the text of a category. */
  @Internal
  public Map<String, String> format(List<Double> values, DoubleFunction<String> labels) {
    return IntStream.range(0, Math.min(values.size(), attributes.size()))
        .filter(i -> Double.isFinite(values.get(i)))
        .boxed()
        .collect(
            Collectors.toUnmodifiableMap(
                i -> attributes.get(i).name(),
                i -> attributes.get(i).format(values.get(i), labels)));
  }

  /** The values of categories that it gives its sources. */
  @Internal
  public Stream<String> labels() {
    return sources.stream().flatMap(source -> source.attributes().labels().stream());
  }

  /** Whether anything depends on more than an entity's class. */
  @Internal
  public boolean readsEntities() {
    return !attributes.isEmpty()
        || stations.stream().flatMap(StationSpec::covariates).findAny().isPresent();
  }

  /** The indexes of the attributes that matter to a source's entities on their way. */
  @Internal
  public IntStream attributesUsedBy(int source) {
    List<StationSpec> visited = visitedBy(source).stream().mapToObj(stations::get).toList();
    return IntStream.concat(
            Stream.concat(
                    sources.get(source).to().covariates(),
                    visited.stream().flatMap(StationSpec::covariates))
                .filter(Covariate::isAttribute)
                .mapToInt(Covariate::index),
            visited.stream()
                .flatMap(station -> Stream.ofNullable(station.rules().units()))
                .flatMapToInt(units -> IntStream.of(units.attribute(), units.lengthAttribute())))
        .filter(index -> index >= 0)
        .distinct()
        .sorted();
  }

  /** Whether it says anything that only a line of machines has. */
  @Internal
  public boolean isPlant() {
    return sources.stream().anyMatch(SourceSpec::unlimited)
        || stations.stream().anyMatch(station -> !station.machines().equals(MachineSpec.NONE));
  }

  /** Whether it has so many classes at so many stations that its record leaves them out. */
  @Internal
  public boolean isWide() {
    return sources.size() > 1 && sources.size() * stations.size() > 300;
  }

  public List<String> sourceNames() {
    return sources.stream().map(SourceSpec::name).toList();
  }

  public List<String> stationNames() {
    return stations.stream().map(StationSpec::name).toList();
  }

  /** The stations that a source's entities can come to. */
  public BitSet visitedBy(int source) {
    BitSet reached = new BitSet();
    Deque<Integer> ahead = new ArrayDeque<>(sources.get(source).to().reached());
    while (!ahead.isEmpty()) {
      int target = ahead.remove();
      if (target != Routes.EXIT && !reached.get(target)) {
        reached.set(target);
        // A route that is learned without a prior may lead anywhere.

        Routing onward = stations.get(target).to(source);
        if (onward.isLearned() && !onward.informed() && onward.targets().size() > stations.size()) {
          reached.set(0, stations.size());
          return reached;
        }
        ahead.addAll(onward.reached());
        Routes retry = stations.get(target).rules().abandonTo();
        if (retry != null) {
          IntStream.range(0, stations.size()).filter(retry::reaches).forEach(ahead::add);
        }
      }
    }
    policy.variations().forEach(model -> reached.or(model.visitedBy(source)));
    return reached;
  }

  /** The sources whose entities can come to a station. */
  @Internal
  public List<Integer> classesAt(int station) {
    return IntStream.range(0, sources.size())
        .filter(source -> visitedBy(source).get(station))
        .boxed()
        .toList();
  }

  /** The stations that no route from a source leads to. */
  public List<String> unreachableStations() {
    BitSet reached = new BitSet();
    IntStream.range(0, sources.size()).forEach(source -> reached.or(visitedBy(source)));
    return IntStream.range(0, stations.size())
        .filter(i -> !reached.get(i))
        .mapToObj(i -> stations.get(i).name())
        .toList();
  }

  @Internal
  public Slots slots() {
    return new Slots(zone, holidays);
  }

  /**
   * The name of a station's input or metric for one class, or for all if {@code source} is -1. The
   * class stands in brackets, as in {@code support[vip].service}, where a dot would be ambiguous.
   */
  public String input(StationSpec station, int source, String key) {
    if (source < 0) {
      return station.name() + "." + key;
    }
    String own = sources.get(source).name();
    return station.name()
        + (isAmbiguous(station.name(), own) ? "[" + own + "]." : "." + own + ".")
        + key;
  }

  /**
   * Whether {@code station.class} could also mean a source, a longer station, or a class of that.
   */
  private boolean isAmbiguous(String station, String source) {
    String joined = station + "." + source;
    // It is asked for each name of each class at each station, so it avoids streams.
    for (StationSpec other : stations) {
      String name = other.name();
      if (name.length() > station.length()
          && joined.startsWith(name)
          && (name.equals(joined)
              || sources.stream().anyMatch(each -> joined.equals(name + "." + each.name())))) {
        return true;
      }
    }
    return sources.stream().anyMatch(other -> other.name().equals(joined));
  }

  /** The learned inputs, by names such as {@code agents.service}. */
  public Map<String, Learning> learnedInputs() {
    Map<String, Learning> learned = new LinkedHashMap<>();
    forEachInput(
        (name, input) -> {
          if (input instanceof Learning learning && learning.isLearned()) {
            learned.put(name, learning);
          }
        });
    return learned;
  }

  /** Whether any input is learned, or drawn from the posterior of a fit. */
  public boolean hasDoubt() {
    List<Object> inputs = new ArrayList<>();
    forEachInput((name, input) -> inputs.add(input));
    return !learnedInputs().isEmpty() || inputs.stream().anyMatch(Timing.Fitted.class::isInstance);
  }

  private void forEachInput(BiConsumer<String, @Nullable Object> action) {
    for (SourceSpec source : sources) {
      action.accept(source.name() + ".arrivals", source.arrivals());
      action.accept(source.name() + ".batch", source.batch());
      action.accept(source.name() + ".to", source.to());
      action.accept(source.name() + ".appointments", learning(source.appointments()));
    }
    for (StationSpec station : stations) {
      BiConsumer<String, ByClass<?>> each =
          (key, inputs) -> {
            action.accept(input(station, -1, key), inputs.usual());
            inputs.own().forEach((source, own) -> action.accept(input(station, source, key), own));
          };
      action.accept(
          station.name() + ".servers", station.givenTeams().isEmpty() ? station.servers() : null);
      station.timings().forEach((phase, timings) -> each.accept(StationSpec.key(phase), timings));
      action.accept(station.name() + ".balk", station.balking());
      MachineSpec machines = station.machines();
      action.accept(
          station.name() + ".breakdowns.wear",
          machines.wear() == null ? null : machines.wear().life());
      action.accept(
          station.name() + ".scrap", machines.scrap() == null ? null : machines.scrap().learning());
      action.accept(station.name() + ".short_stops", learning(machines.shortStops()));
      action.accept(station.name() + ".planned_stops", machines.plannedStops());
      each.accept("to", station.to());
      action.accept(
          station.name() + ".teams", station.teams() == null ? null : station.teams().learning());
      station
          .followUps()
          .forEach(
              (kind, followUp) ->
                  action.accept(station.name() + "." + kind.key, learning(followUp)));
    }
  }

  private static @Nullable Learned learning(@Nullable Learnable input) {
    return input != null && input.isLearned() ? Learned.FREELY : null;
  }
}
