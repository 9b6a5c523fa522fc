package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.Journal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.checkpoint.Migrations;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each format that a release has written must open whole. The samples are of a simulated works, and
 * never change.
 */
class StateFormatTest {
  private static final Path SAMPLES = Path.of("src/test/resources/state");

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aSampleOpensWholeAndGoesOn(int version) throws IOException {
    Path folder = SAMPLES.resolve("v" + version);
    TreeMap<String, byte[]> store = new TreeMap<>();
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(folder.resolve("store.cbor.gz")))) {
      for (Map.Entry<String, JsonNode> record : new CBORMapper().readTree(in).properties()) {
        store.put(record.getKey(), record.getValue().binaryValue());
      }
    }
    JsonNode expected = new ObjectMapper().readTree(folder.resolve("expected.json").toFile());
    Bench bench = new Bench(Files.readString(folder.resolve("model.yaml")), store);
    assertThat(bench.changes).isEmpty();

    Saved checkpoint = new Journal("", bench::log).checkpoint().orElseThrow();
    TwinState reopened = new TwinState(bench.state().plan(), "");
    reopened.load(checkpoint);
    Map<String, String> again = tree(Migrations.stamp(reopened.save()));
    assertThat(
            tree(checkpoint).entrySet().stream()
                .filter(leaf -> !leaf.getValue().equals(again.get(leaf.getKey())))
                .limit(5))
        .as("what is lost or changed when it is saved again")
        .isEmpty();

    PartitionMerge merge =
        new PartitionMerge(bench::log, Set.copyOf(bench.logs.keySet()), 0, 0, new AtomicInteger());
    assertThat(merge.held()).isEqualTo(expected.get("held").asInt());
    while (merge.held() > 0) {
      bench.apply(
          Entry.decode(merge.poll(new long[] {Long.MAX_VALUE, Long.MAX_VALUE}), partition -> "")
              .content());
    }
    JsonNode forecast = new ObjectMapper().readTree(bench.forecast().toString());
    for (String part : List.of("at", "state", "events")) {
      assertThat(forecast.get(part)).as(part).isEqualTo(expected.get(part));
    }
    expected
        .get("inputs")
        .forEachEntry(
            (name, was) -> {
              JsonNode is = forecast.get("inputs").get(name);
              assertThat(is.get("observations")).as(name).isEqualTo(was.get("observations"));
              // Draws may differ between releases. The median of 1,000 has a standard error of 0.04
              // sd, so this is 4.5 of a difference's.
              assertThat(is.at("/mean/q50").asDouble())
                  .as(name)
                  .isCloseTo(
                      was.at("/mean/q50").asDouble(), within(0.25 * was.at("/mean/sd").asDouble()));
            });
    assertThat(bench.state().watch().outcomes().get("cut.arrivals")).hasSizeGreaterThan(3);
  }

  /** Every value by its path, so that the order of keys does not count. */
  private static Map<String, String> tree(Saved saved) {
    Map<String, String> leaves = new TreeMap<>();
    addLeaves("", saved, leaves);
    return leaves;
  }

  private static void addLeaves(String path, Object value, Map<String, String> leaves) {
    if (value instanceof Saved tree) {
      tree.values().forEach((key, each) -> addLeaves(path + "/" + key, each, leaves));
    } else if (value instanceof List<?> items) {
      for (int i = 0; i < items.size(); i++) {
        addLeaves(path + "/" + i, items.get(i), leaves);
      }
    } else {
      leaves.put(path, Arrays.deepToString(new Object[] {value}));
    }
  }

  /** Writes the sample of a new format. Run it from the module's folder. */
  public static void main(String[] args) throws IOException {
    Path folder =
        Files.createDirectory(Files.createDirectories(SAMPLES).resolve("v" + Migrations.VERSION));
    String model =
        StoredTwinTest.WORKS_TWIN.replace(
                "sources:\n", "sources:\n  trays: {arrivals: learn, to: oven}\n")
            + "  oven: {servers: 2, service: learn}\n";
    List<Event> events = new ArrayList<>(StoredTwinTest.works(60));
    String oven =
        "{version: 1, name: works, sources: {trays: {arrivals: {exponential: {mean: 20m}}}},"
            + " stations: {oven: {servers: 2, service: {exponential: {mean: 30m}}}}}";
    for (Event reading :
        Readings.of(Plant.events(oven, 58, 1), 3600, 58, "oven present", "oven completed")) {
      events.add(
          (int)
              events.stream()
                  .takeWhile(
                      event ->
                          event.time() < reading.time() || event.entity().startsWith("misdated"))
                  .count(),
          reading);
    }
    Bench bench = new Bench(model).offer(events.subList(0, events.size() - 10));
    bench.apply(new Entry.Unreadable("a simulated fault", "{"));
    bench.apply(new Entry.Skipped());
    PartitionMerge merge = new PartitionMerge(bench::log, Set.of(), 0, 0, new AtomicInteger());
    List<Event> held = events.subList(events.size() - 10, events.size());
    held.forEach(
        event ->
            merge.add(
                merge.held() % 2,
                List.of(
                    new Entry("", Bench.READ, merge.held() % 2, 0, new Entry.Received(event))
                        .bytes())));
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("store.cbor.gz")))) {
      new CBORMapper().writeValue(out, bench.store);
    }
    Files.writeString(folder.resolve("model.yaml"), "# The twin of a simulated works.\n" + model);
    Files.writeString(
        folder.resolve("expected.json"),
        ((ObjectNode) bench.offer(held).forecast())
                .retain("at", "state", "events", "inputs")
                .put("held", held.size())
            + "\n");
  }
}
