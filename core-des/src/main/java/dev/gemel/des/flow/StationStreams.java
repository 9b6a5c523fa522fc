package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is random at one station, with a stream for each input of each class that has its own.
 */
final class StationStreams {
  private static final int ROUTES = 2;

  /** Each by class; null where the class, or the whole station, has no such phase. */
  final @Nullable DurationStream[] service;

  final @Nullable DurationStream @Nullable [] patience;
  final @Nullable DurationStream @Nullable [] setup;
  final @Nullable DurationStream @Nullable [] wrapUp;
  final @Nullable DurationStream @Nullable [] transport;
  final @Nullable DurationStream @Nullable [] up;
  final @Nullable DurationStream @Nullable [] repair;
  final Routes[] routes;
  final RandomStream routing;

  private final long seed;
  private final Map<Integer, RandomStream> streams;

  StationStreams(Station station, int sources, long seed) {
    this(station, sources, seed, new HashMap<>());
  }

  private StationStreams(
      Station station, int sources, long seed, Map<Integer, RandomStream> streams) {
    this.seed = seed;
    this.streams = streams;
    service = requireNonNull(byClass(station, Phase.SERVICE, 0, sources));
    // A real state may hold a class where the network never sends it.
    DurationStream any = Stream.of(service).filter(Objects::nonNull).findFirst().orElseThrow();
    Arrays.setAll(service, source -> service[source] == null ? any : service[source]);
    patience = byClass(station, Phase.PATIENCE, 1, sources);
    setup = byClass(station, Phase.SETUP, 3, sources);
    wrapUp = byClass(station, Phase.WRAP_UP, 4, sources);
    transport = byClass(station, Phase.TRANSPORT, 5, sources);
    up = byClass(station, Phase.UP, 6, 1);
    repair = byClass(station, Phase.REPAIR, 7, 1);
    routes = new Routes[sources];
    Arrays.setAll(routes, station.to()::of);
    routing = stream(ROUTES);
  }

  /** The same streams, from where they are, for these inputs. This object stays as it is. */
  StationStreams continued(Station station) {
    Map<Integer, RandomStream> copies = new HashMap<>(streams);
    copies.replaceAll((key, stream) -> stream.copy());
    return new StationStreams(station, routes.length, seed, copies);
  }

  DurationStream service(int source) {
    return requireNonNull(service[source]);
  }

  static @Nullable DurationStream of(@Nullable DurationStream @Nullable [] phase, int source) {
    return phase == null ? null : phase[source];
  }

  /** For the choices that few stations make: who balks, which server fails. */
  RandomStream chances() {
    return stream(8);
  }

  private @Nullable DurationStream @Nullable [] byClass(
      Station station, Phase phase, int key, int sources) {
    ByClass<Durations> inputs = station.durations().get(phase);
    if (inputs == null) {
      return null;
    }
    @Nullable DurationStream[] all = new DurationStream[sources];
    Arrays.fill(
        all, inputs.usual() == null ? null : new DurationStream(inputs.usual(), stream(key)));
    inputs
        .own()
        .forEach(
            (source, own) ->
                all[source] = new DurationStream(own, stream(key + 16 * (source + 1))));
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
