package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.decode.DecodingContext;
import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.decode.RecordReader;
import dev.gemel.connectors.internal.kafka.BatchingInterceptor;
import dev.gemel.connectors.internal.kafka.LagTracker;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.state.ByteSlice;
import dev.gemel.connectors.internal.state.Chunk;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.wire.RegistryClient;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The first stage: decodes batches of one partition's records, and relays their entries in chunks
 * to the shards of their twins. A chunk is keyed by the name of its first twin.
 */
final class Router implements Processor<byte[], byte[], String, byte[]> {
  /** A dead letter quotes this many characters of its record. Its offset leads to the rest. */
  private static final int MAX_QUOTED = 100_000;

  /** The store of what decoders remember. */
  static final String STORE = "aliases";

  /** The header of a record that has its twin start afresh. */
  static final String RESET = "gemel.reset";

  /** Bounds the work that one chunk gives a shard. */
  private static final int MAX_ENTRIES = 1000;

  /** The entries for one shard that have yet to be relayed, in the order of their records. */
  private final class Pending {
    private final List<ByteSlice> entries = new ArrayList<>();
    private String firstSite = "";
    private int bytes;

    void add(Entry entry) {
      firstSite = entries.isEmpty() ? entry.site() : firstSite;
      ByteSlice encoded = entry.bytes();
      entries.add(encoded);
      bytes += Chunk.size(encoded);
      if (bytes >= Chunk.FULL || entries.size() == MAX_ENTRIES || entry.isReading()) {
        relay();
      }
    }

    void relay() {
      if (!entries.isEmpty()) {
        requireNonNull(context)
            .forward(
                new Record<>(plan.twin(firstSite), Chunk.of(entries), System.currentTimeMillis()));
        entries.clear();
        bytes = 0;
      }
    }
  }

  private final ServingPlan plan;
  private final CommitPolicy commits;
  private final Map<String, RecordReader> readers = new HashMap<>();
  private @Nullable ProcessorContext<String, byte[]> context;
  private CommitPolicy.@Nullable Task task;

  Router(ServingPlan plan, CommitPolicy commits) {
    this.plan = plan;
    this.commits = commits;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> given) {
    context = given;
    task = commits.of(given);
    RegistryClient registry = plan.registry().orElse(null);
    KeyValueStore<String, String> store = plan.needsMemory() ? given.getStateStore(STORE) : null;
    for (String topic : plan.topicNames()) {
      readers.put(
          topic,
          new RecordReader(
              plan.rules(topic),
              plan.file().model().zone(),
              store == null
                  ? DecodingContext.inMemory(registry)
                  : new DecodingContext(registry, store::get, store::put)));
    }
  }

  @Override
  public void process(Record<byte[], byte[]> batch) {
    RecordMetadata source = requireNonNull(context).recordMetadata().orElseThrow();
    int partition = LagTracker.lane(plan.topics(), source.topic(), source.partition());
    RecordReader reader = requireNonNull(readers.get(source.topic()));
    long now = System.currentTimeMillis();
    // Nothing may outlast the call: after a failure the same router reads the records again.
    List<Pending> shards = Stream.generate(Pending::new).limit(plan.shards()).toList();
    for (BatchingInterceptor.Item item : BatchingInterceptor.unpack(batch.value())) {
      decode(reader, item, partition, now)
          .forEach(entry -> shards.get(plan.shard(entry.site())).add(entry));
    }
    shards.forEach(Pending::relay);
    requireNonNull(task).worked();
  }

  private List<Entry> decode(
      RecordReader reader, BatchingInterceptor.Item item, int partition, long now) {
    RawRecord record = item.content();
    if (record != null
        && record.text(RESET).isPresent()
        && plan.fault(siteHeader(record)).isEmpty()) {
      return List.of(
          new Entry(siteHeader(record), now, partition, item.offset(), new Entry.Reset()));
    }
    Event.Origin origin = new Event.Origin(plan.prefix(partition), item.offset());
    List<Entry> entries = new ArrayList<>(1);
    for (RecordReader.RowResult row :
        reader.read(record, origin, 1000 * Math.max(0, item.timestamp()))) {
      String site = row.site().isEmpty() && plan.hasSites() ? siteHeader(record) : row.site();
      Optional<String> badSite = plan.fault(site);
      Entry skipped =
          new Entry(
              badSite.isEmpty() ? site : "", now, partition, item.offset(), new Entry.Skipped());
      String fault = row.events().isEmpty() ? row.fault() : badSite.map(origin::says).orElse(null);
      if (fault != null) {
        entries.add(
            skipped.with(
                new Entry.Unreadable(
                    fault, quote(record, entries.isEmpty() ? MAX_QUOTED : MAX_QUOTED / 100))));
      } else if (row.events().isEmpty()) {
        entries.add(skipped);
      } else {
        row.events().forEach(event -> entries.add(skipped.with(new Entry.Received(event))));
      }
    }
    return entries;
  }

  private static String siteHeader(@Nullable RawRecord record) {
    return record == null ? "" : record.text(Sender.SITE).orElse("");
  }

  private static String quote(@Nullable RawRecord record, int most) {
    try {
      String text =
          record == null
              ? ""
              : TextFile.decode(
                  Arrays.copyOf(record.value(), Math.min(record.value().length, 4 * most)));
      return text.substring(0, Math.min(text.length(), most));
    } catch (BadInputException compressed) {
      return "";
    }
  }
}
