package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.decode.RecordReader;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.Model;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Faults are injected into the feed of a simulated desk, and its estimates held against the clean
 * feed's.
 */
class DirtyFeedsTest {
  private static final double START = 1.7e9;
  private static final int SERVERS = 6;

  private static Model desk(String servers) {
    return ModelFile.parse(
            "version: 1\n"
                + "name: desk\n"
                + "sources: {calls: {arrivals: {learn: exponential, drift: none}}}\n"
                + "stations: {agents: {servers: "
                + servers
                + ", service: {learn: gamma, drift: none}}}",
            "model")
        .model();
  }

  /** Twelve hours of 90 calls an hour, each of 180 s on average, first come. */
  private static List<Event> feed(long seed, boolean named) {
    Random random = new Random(seed);
    double[] free = new double[SERVERS];
    List<Event> events = new ArrayList<>();
    for (double time = 0; time < 12 * 3600; time -= 40 * Math.log(random.nextDouble())) {
      int server =
          IntStream.range(0, SERVERS)
              .boxed()
              .min(Comparator.comparingDouble(i -> free[i]))
              .orElseThrow();
      double start = Math.max(time, free[server]);
      free[server] = start - 90 * Math.log(random.nextDouble() * random.nextDouble());
      String entity = "c" + events.size();
      events.add(event(time, EventType.ARRIVE, entity, ""));
      events.add(event(start, EventType.START, entity, named ? "A" + server : ""));
      events.add(event(free[server], EventType.END, entity, named ? "A" + server : ""));
    }
    events.removeIf(event -> event.time() > Event.micros(START + 12 * 3600));
    events.sort(Comparator.comparingLong(Event::time));
    return events;
  }

  private static Event event(double time, EventType type, String entity, String server) {
    return new Event(
        Event.micros(START + time),
        false,
        type,
        entity,
        "agents",
        "",
        server,
        "",
        Double.NaN,
        "",
        Event.Origin.UNKNOWN);
  }

  private static Event shifted(Event event, double seconds) {
    return event(
        Event.seconds(event.time()) - START + seconds,
        event.type(),
        event.entity(),
        event.server());
  }

  private static Twin twin(String servers, List<Event> events) {
    Twin twin = new Twin(desk(servers));
    events.forEach(twin::offer);
    return twin;
  }

  private static double error(Snapshot dirty, Snapshot clean) {
    return Stream.of("calls.arrivals", "agents.service")
        .mapToDouble(
            input ->
                Math.abs(
                    dirty.inputs().get(input).mean().quantile(0.5)
                            / clean.inputs().get(input).mean().quantile(0.5)
                        - 1))
        .max()
        .orElseThrow();
  }

  @Test
  void lostEventsLeaveTheEstimatesWithinATenthAndAreNamed() {
    Map<EventType, String> causes =
        Map.of(
            EventType.ARRIVE,
            "'arrive' events were lost",
            EventType.START,
            "without having started",
            EventType.END,
            "'end' events were lost");
    Map<String, Double> worst = new TreeMap<>();
    for (int seed = 0; seed < Sensed.EFFORT; seed++) {
      for (String told : List.of("names", "capacity", "nothing")) {
        String servers = told.equals("nothing") ? "unlimited" : "" + SERVERS;
        List<Event> events = feed(seed, told.equals("names"));
        Snapshot clean = twin(servers, events).snapshot();
        assertThat(clean.warnings())
            .noneMatch(warning -> warning.contains("lost") || warning.contains("clock"));
        for (EventType type : new TreeSet<>(causes.keySet())) {
          for (double share : new double[] {0.03, 0.1, 0.2}) {
            Random random = new Random(seed + 1000);
            Snapshot dirty =
                twin(
                        servers,
                        events.stream()
                            .filter(event -> event.type() != type || random.nextDouble() > share)
                            .toList())
                    .snapshot();
            assertThat(dirty.warnings())
                .as(told + type + share)
                .anyMatch(warning -> warning.contains(causes.get(type)));
            worst.merge(type + " " + share + " " + told, error(dirty, clean), Math::max);
          }
        }
      }
    }
    worst.forEach(
        (fault, error) -> System.out.printf("lost %s: off by at most %.3f%n", fault, error));
    assertThat(worst.values()).allMatch(error -> error < 0.1);
  }

  /** Some 4,000 callers come, and about a fifth of them give up. */
  @Test
  void lostEventsDoNotBiasPatience() {
    String desk =
        "{version: 1, name: desk, sources: {calls: {arrivals: %s}}, stations: {agents: {servers: 6,"
            + " service: %s, patience: %s}}}";
    Model plant =
        ModelFile.parse(
                desk.formatted(
                    "{rate: 130/h}", "{exponential: {mean: 3m}}", "{exponential: {mean: 4m}}"),
                "plant")
            .model();
    String learn = "{learn: exponential, drift: none}";
    Model model = ModelFile.parse(desk.formatted(learn, learn, learn), "model").model();
    Map<String, Double> worst = new TreeMap<>();
    for (int seed = 0; seed < Sensed.EFFORT; seed++) {
      List<Event> events = new ArrayList<>();
      new Twin(plant)
          .snapshot(Instant.EPOCH)
          .trace(
              new Request(31 * 3600, 1, seed),
              visit -> events.addAll(Event.of(visit, plant, START)));
      events.sort(Comparator.comparingLong(Event::time));
      double clean = patience(model, events.stream());
      for (String kinds :
          List.of("arrive", "start", "end", "abandon", "arrive start end abandon")) {
        for (double share : new double[] {0.1, 0.2}) {
          Random random = new Random(seed + 1000);
          double dirty =
              patience(
                  model,
                  events.stream()
                      .filter(
                          event ->
                              !kinds.contains(event.type().label())
                                  || random.nextDouble() > share));
          worst.merge(
              kinds + " " + share, dirty / clean - 1, (a, b) -> Math.abs(a) > Math.abs(b) ? a : b);
        }
      }
    }
    worst.forEach((fault, error) -> System.out.printf("patience, lost %s: %+.3f%n", fault, error));
    assertThat(worst.values()).allMatch(error -> Math.abs(error) < 0.1);
  }

  private static double patience(Model model, Stream<Event> events) {
    Twin twin = new Twin(model);
    events.forEach(twin::offer);
    return twin.snapshot().inputs().get("agents.patience").mean().quantile(0.5);
  }

  @Test
  void aServersClockIsFoundAndCorrectedInAFileAndInAStream() {
    for (int seed = 0; seed < Sensed.EFFORT; seed++) {
      List<Event> events = feed(seed, true);
      Twin clean = twin("6", events);
      for (double offset : new double[] {180, 600, 7200, -600, -7200}) {
        List<Event> stream =
            events.stream()
                .map(event -> event.server().equals("A2") ? shifted(event, offset) : event)
                .toList();
        List<Event> file = stream.stream().sorted(Comparator.comparingLong(Event::time)).toList();
        for (List<Event> feed : List.of(stream, file)) {
          Twin dirty = twin("6", feed);
          String world = seed + " " + offset + (feed.equals(file) ? " file" : " stream");
          Snapshot snapshot = dirty.snapshot();
          assertThat(snapshot.warnings())
              .as(world)
              .filteredOn(warning -> warning.contains("clock of"))
              .singleElement()
              .asString()
              .contains("server A2", offset > 0 ? "ahead" : "behind");
          assertThat(error(snapshot, clean.snapshot())).as(world).isLessThan(0.1);
          assertThat(dirty.time().orElseThrow())
              .as(world)
              .isBeforeOrEqualTo(clean.time().orElseThrow().plusSeconds(5));
        }
      }
    }
  }

  @Test
  void aMisdatedBurstIsRejectedAndTheTwinGoesOn() {
    List<Event> events = feed(1, true);
    Snapshot clean = twin("6", events).snapshot();
    for (int length : new int[] {30, 200}) {
      int from = events.size() - 500 - length;
      Twin dirty =
          twin(
              "6",
              IntStream.range(0, events.size())
                  .mapToObj(
                      i ->
                          i >= from && i < from + length
                              ? shifted(events.get(i), 8 * 3600)
                              : events.get(i))
                  .toList());
      assertThat(dirty.counts().rejected()).isEqualTo(length);
      assertThat(dirty.snapshot().at()).isEqualTo(clean.at());
      assertThat(dirty.snapshot().warnings())
          .anyMatch(warning -> warning.contains("a burst of " + length + " events"));
      assertThat(error(dirty.snapshot(), clean)).isLessThan(0.1);
    }
  }

  @Test
  void visitsThatAreSentWhenTheyEndAreLearnedWhole() {
    ModelFile file =
        ModelFile.parse(
            "version: 1\n"
                + "name: api\n"
                + "sources: {calls: {arrivals: learn}}\n"
                + "stations: {api: {servers: unlimited, service: {learn: exponential, drift:"
                + " none}}}",
            "model");
    RecordReader reader = new RecordReader(file.layout().rules(null), ZoneOffset.UTC);
    Twin twin = new Twin(file.model());
    for (int end = 1; end <= 1000; end++) {
      int start = end - (end == 990 ? 900 : 1);
      String visit =
          "{\"entity\": \"e%d\", \"arrived\": %d, \"started\": %d, \"ended\": %d}"
              .formatted(end, start, start, end);
      reader
          .read(new RawRecord(visit.getBytes(StandardCharsets.UTF_8)), Event.Origin.UNKNOWN, 0)
          .forEach(row -> row.events().forEach(twin::offer));
    }
    assertThat(twin.counts().rejected()).isZero();
    assertThat(twin.snapshot().inputs().get("api.service").observations()).isEqualTo(1000);
    assertThat(twin.snapshot().warnings())
        .anyMatch(warning -> warning.startsWith("visits are sent when they end"));
  }

  @Test
  void aStationThatRunsAheadIsNamedAndDoesNotMoveTheTwinsTime() {
    Twin twin =
        new Twin(
            ModelFile.parse(
                    "version: 1\n"
                        + "name: two\n"
                        + "sources: {calls: {arrivals: learn, to: agents}}\n"
                        + "stations: {agents: {servers: 6, service: {constant: 1m}, to: office},"
                        + " office: {servers: 6, service: {constant: 1m}}}",
                    "model")
                .model());
    List<Event> events = feed(2, false).subList(0, 600);
    for (Event event : events) {
      twin.offer(event);
      if (event.type() == EventType.END) {
        twin.offer(
            Event.of(
                Event.seconds(event.time()) + 3600,
                EventType.ARRIVE,
                event.entity(),
                "office",
                ""));
      }
    }
    assertThat(twin.snapshot().warnings())
        .anyMatch(warning -> warning.contains("station office are dated about 60 min ahead"));
    assertThat(twin.time().orElseThrow())
        .isBefore(Event.instant(events.get(599).time()).plusSeconds(121));
  }
}
