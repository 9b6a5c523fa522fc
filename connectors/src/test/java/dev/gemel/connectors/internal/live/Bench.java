package dev.gemel.connectors.internal.live;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.Journal;
import dev.gemel.connectors.internal.state.SegmentedLog;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.watch.RecordedTwin;
import dev.gemel.twin.internal.watch.ScheduledForecast;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** One stored twin with no Kafka around it. Forecasts are made on the spot. */
final class Bench {
  /** When records are read: before the plant opens, so that the twin follows it as a simulation. */
  static final long READ = 1000 * (long) (Plant.OPENING - 7 * 86_400);

  final NavigableMap<String, byte[]> store;
  final List<Publication> published = new ArrayList<>();
  final List<RecordedTwin.Changes> changes = new ArrayList<>();
  final Map<String, SegmentedLog> logs;
  private final ServingPlan plan;
  private final StoredTwin stored;
  private long now = System.nanoTime();

  /** It takes up what the store holds. */
  Bench(String model, NavigableMap<String, byte[]> store) {
    this.store = store;
    plan =
        new ServingPlan(
            ModelFile.parse(model, "model"), new Topic(new Cluster("127.0.0.1:1"), "events"));
    logs = SegmentedLog.open(store.entrySet().iterator(), this::put);
    stored = new StoredTwin(plan, "", new Journal("", this::log), changes::add);
  }

  Bench(String model) {
    this(model, new TreeMap<>());
  }

  SegmentedLog log(String name) {
    return logs.computeIfAbsent(name, key -> new SegmentedLog(key, this::put));
  }

  TwinState state() {
    return stored.state;
  }

  void apply(Entry.Content content) {
    apply(content, READ);
  }

  void apply(Entry.Content content, long read) {
    Entry entry = new Entry("", read, 0, 0, content);
    stored.apply(entry, entry.bytes(), published::add);
    now += TimeUnit.SECONDS.toNanos(1);
    stored.flush(now, published::add);
  }

  Bench offer(List<Event> events) {
    for (Event event : events) {
      long every = Event.micros(plan.schedule().every());
      long before = state().twin().intake().clock();
      apply(
          Entry.decode(new Entry("", READ, 0, 0, new Entry.Received(event)).bytes(), plan::prefix)
              .content());
      long at = state().twin().intake().clock() / every * every;
      if (plan.schedule().isOn() && before != Long.MIN_VALUE && before < at) {
        apply(
            new Entry.Forecasted(
                ScheduledForecast.of(
                    plan.schedule()
                        .forecast(state().twin().freeze(at).get(), plan.schedule().horizon(), 1),
                    plan.schedule())));
      }
    }
    return this;
  }

  JsonNode forecast() {
    RecordedTwin twin = state().twin();
    return ResultJson.addCounts(
        ResultJson.forecast(
            twin.freeze(twin.intake().present()).get().forecast(new Request(3600, 20, 3)), true),
        twin.intake().counts());
  }

  List<JsonNode> published(OutputTopic output) throws IOException {
    List<JsonNode> all = new ArrayList<>();
    for (Publication each : published) {
      if (each.output() == output) {
        all.add(new ObjectMapper().readTree(each.json()));
      }
    }
    return all;
  }

  private void put(String key, byte[] chunk) {
    store.compute(key, (name, old) -> chunk);
  }
}
