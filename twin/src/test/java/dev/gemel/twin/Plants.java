package dev.gemel.twin;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Simulated plants, and models of them, for tests. */
public final class Plants {
  public static final double HOUR = 3600;
  public static final double DAY = 86_400;

  /** A Monday, at midnight. */
  public static final double START = 1_704_067_200;

  public static final Learned CONSTANT_EXPONENTIAL =
      new Learned(LearnedFamily.EXPONENTIAL, false, null, 1);

  private Plants() {}

  public static Timing.Given exponential(double mean) {
    return new Timing.Given("exponential", new Exponential(mean));
  }

  public static Timing.Given constant(double seconds) {
    return new Timing.Given("constant", new Constant(seconds));
  }

  /** A station with a fixed number of servers, which nobody abandons. */
  public static StationSpec station(String name, int servers, Timing service, Routing to) {
    return new StationSpec(name, new Servers.Fixed(servers), service, null, to);
  }

  public static Model model(List<SourceSpec> sources, StationSpec... stations) {
    return new Model("plant", ZoneOffset.UTC, sources, List.of(stations), Feed.USUAL);
  }

  public static Model model(Timing arrivals, StationSpec... stations) {
    return model(List.of(new SourceSpec("calls", arrivals, 0, Routing.to(0))), stations);
  }

  public static Model desk(Timing arrivals, Servers servers, Timing service, Timing patience) {
    return model(arrivals, new StationSpec("desk", servers, service, patience, Routing.EXIT));
  }

  public static Model unknownDesk() {
    return desk(Learned.FREELY, Learned.FREELY, Learned.FREELY, Learned.FREELY);
  }

  public static Instant at(double secondsAfterStart) {
    return Event.instant(Event.micros(START + secondsAfterStart));
  }

  /** The events of one run of a model whose inputs are all given, in order of time. */
  public static List<Event> log(Model truth, double length, long seed) {
    return log(new WhatIf(truth, Set.of()), length, seed);
  }

  /** The same for a plant that changes part-way. */
  public static List<Event> log(WhatIf plant, double length, long seed) {
    Model truth = plant.model();
    List<Event> events = new ArrayList<>();
    new Twin(truth)
        .snapshot(at(0))
        .whatIf(plant)
        .trace(new Request(length, 1, seed), visit -> events.addAll(Event.of(visit, truth, START)));
    events.sort(Comparator.comparingLong(Event::time));
    return events;
  }

  /** A plant that follows {@code changed} between two times, in seconds after the start. */
  public static WhatIf changing(Model usual, Model changed, double from, double until) {
    return new WhatIf(
        usual,
        Set.of(),
        Map.of(from, new WhatIf(changed, Set.of()), until, new WhatIf(usual, Set.of())));
  }

  public static Twin twin(Model model, List<Event> events) {
    Twin twin = new Twin(model);
    events.forEach(twin::offer);
    return twin;
  }

  public static List<Event> upTo(List<Event> events, double secondsAfterStart) {
    return events.stream()
        .filter(event -> event.time() <= Event.micros(START + secondsAfterStart))
        .toList();
  }

  /** Every draw of every metric, for comparing forecasts. */
  public static double[] allDraws(Forecast forecast) {
    return forecast.metrics().values().stream()
        .flatMapToDouble(outcome -> Arrays.stream(outcome.draws().values()))
        .toArray();
  }
}
