package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The random inputs of a station. A class that has its own input also has its own stream. */
final class StationStreams {
  /** The keys that name the streams, with those of {@link #key}. Changing one changes the draws. */
  private static final int ROUTING_KEY = 2;

  private static final int CHOICES_KEY = 8;
  private static final int RETRIALS_KEY = 9;
  private static final int WEAR_KEY = 10;
  private static final int SCRAP_KEY = 11;
  private static final int SHORT_STOPS_KEY = 12;
  private static final int CHANGEOVERS_KEY = 13;
  private static final int KEYS_PER_CLASS = 16;

  /** Each by class; an element is null where the class has no such phase. */
  final @Nullable DurationStream[] patience;

  final @Nullable DurationStream[] setup;
  final @Nullable DurationStream[] wrapUp;
  final @Nullable DurationStream[] transport;
  final @Nullable DurationStream[] up;
  final @Nullable DurationStream[] repair;
  final Routes[] routes;
  final RandomStream routing;

  private final @Nullable DurationStream[] service;
  private final long seed;
  private final Map<Integer, RandomStream> streams;

  StationStreams(Station station, int sources, long seed) {
    this(station, sources, seed, new HashMap<>());
  }

  private StationStreams(
      Station station, int sources, long seed, Map<Integer, RandomStream> streams) {
    this.seed = seed;
    this.streams = streams;
    @Nullable DurationStream[] none = new DurationStream[sources];
    service = byClass(station, Phase.SERVICE, none);
    // An initial state may hold a class where the network never sends it.
    DurationStream any = Stream.of(service).filter(Objects::nonNull).findFirst().orElseThrow();
    Arrays.setAll(service, source -> service[source] == null ? any : service[source]);
    patience = byClass(station, Phase.PATIENCE, none);
    setup = byClass(station, Phase.SETUP, none);
    wrapUp = byClass(station, Phase.WRAP_UP, none);
    transport = byClass(station, Phase.TRANSPORT, none);
    up = byClass(station, Phase.UP, none);
    repair = byClass(station, Phase.REPAIR, none);
    routes = new Routes[sources];
    Arrays.setAll(routes, station.to()::of);
    routing = stream(ROUTING_KEY);
  }

  private static int key(Phase phase) {
    return switch (phase) {
      case SERVICE -> 0;
      case PATIENCE -> 1;
      case SETUP -> 3;
      case WRAP_UP -> 4;
      case TRANSPORT -> 5;
      case UP -> 6;
      case REPAIR -> 7;
    };
  }

  /** Copies of these streams at their present positions, for another version of the station. */
  StationStreams continued(Station station) {
    Map<Integer, RandomStream> copies = new HashMap<>(streams);
    copies.replaceAll((key, stream) -> stream.copy());
    return new StationStreams(station, routes.length, seed, copies);
  }

  DurationStream service(int source) {
    return requireNonNull(service[source]);
  }

  /** For the choices that few stations make: who balks, which server fails. */
  RandomStream choices() {
    return stream(CHOICES_KEY);
  }

  RandomStream wear() {
    return stream(WEAR_KEY);
  }

  RandomStream scrap() {
    return stream(SCRAP_KEY);
  }

  RandomStream shortStops() {
    return stream(SHORT_STOPS_KEY);
  }

  RandomStream changeovers() {
    return stream(CHANGEOVERS_KEY);
  }

  RandomStream retrials() {
    return stream(RETRIALS_KEY);
  }

  private @Nullable DurationStream[] byClass(
      Station station, Phase phase, @Nullable DurationStream[] none) {
    ByClass<Durations> inputs = station.durations().get(phase);
    if (inputs == null) {
      return none;
    }
    @Nullable DurationStream[] all = none.clone();
    if (inputs.usual() != null) {
      Arrays.fill(all, new DurationStream(inputs.usual(), stream(key(phase))));
    }
    for (Map.Entry<Integer, Durations> own : inputs.own().entrySet()) {
      int key = key(phase) + KEYS_PER_CLASS * (own.getKey() + 1);
      all[own.getKey()] = new DurationStream(own.getValue(), stream(key));
    }
    return all;
  }

  private RandomStream stream(int key) {
    RandomStream known = streams.get(key);
    if (known == null) {
      known = RandomStream.of(seed, key);
      streams.put(key, known);
    }
    return known;
  }
}
