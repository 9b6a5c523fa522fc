package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.Bundle;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.state.Chunk;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.Sites;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The first hop: reads bundles of one partition's records, and sends what they hold to the shards
 * of their twins, in chunks. A chunk is keyed by the name of its first twin.
 */
final class Router implements Processor<byte[], byte[], String, byte[]> {
  /** A dead letter quotes this many characters of its record. Its offset leads to the rest. */
  private static final int QUOTED = 100_000;

  /** In bytes; far more than any valid name has. */
  private static final int MAX_SITE = 2000;

  /** The entries for one shard that have yet to be sent, in the order of their records. */
  private final class Post {
    private final Chunk.Writer chunk = new Chunk.Writer();
    private String firstSite = "";

    /** A reading ends its chunk, so that a chunk's work is bounded. */
    void add(Entry entry) {
      firstSite = chunk.isEmpty() ? entry.site() : firstSite;
      chunk.add(entry);
      if (chunk.isFull() || entry.isReading()) {
        send();
      }
    }

    void send() {
      if (!chunk.isEmpty()) {
        requireNonNull(context)
            .forward(new Record<>(plan.twin(firstSite), chunk.take(), System.currentTimeMillis()));
      }
    }
  }

  private final ServingPlan plan;
  private final CommitPolicy cadence;
  private final EventJson json;

  private @Nullable ProcessorContext<String, byte[]> context;
  private CommitPolicy.@Nullable Task task;

  Router(ServingPlan plan, CommitPolicy cadence) {
    this.cadence = cadence;
    this.plan = plan;
    Sites sites = plan.file().serving().sites();
    json =
        new EventJson(
            plan.file().model().zone(), plan.file().layout(), sites == null ? null : sites.field());
  }

  @Override
  public void init(ProcessorContext<String, byte[]> given) {
    context = given;
    task = cadence.of(given);
  }

  @Override
  public void process(Record<byte[], byte[]> carrier) {
    int partition = requireNonNull(context).recordMetadata().orElseThrow().partition();
    String prefix = plan.prefix(partition);
    long now = System.currentTimeMillis();
    // Nothing may outlast the call: after a failure the same router reads the records again.
    List<Post> posts = Stream.generate(Post::new).limit(plan.shards()).toList();
    for (ConsumerRecord<byte[], byte[]> record : Bundle.in(carrier.headers()).records()) {
      route(record, new Event.Origin(prefix, record.offset()), now, posts);
    }
    posts.forEach(Post::send);
    requireNonNull(task).worked();
  }

  private void route(
      ConsumerRecord<byte[], byte[]> record, Event.Origin origin, long now, List<Post> posts) {
    String site;
    List<Event> events = List.of();
    Entry.Content instead = new Entry.Skipped();
    try {
      if (record.value() == null) {
        throw new BadInputException(
            origin.says("the record has no value; a tombstone cannot take an event back"));
      }
      EventJson.Content read =
          json.read(record.value(), origin, 1000 * Math.max(0, record.timestamp()));
      site = site(read.site(), record);
      Optional<String> fault = plan.fault(site);
      if (fault.isPresent() && !read.events().isEmpty()) {
        throw new BadInputException(origin.says(fault.get()));
      }

      events = read.events();
    } catch (RuntimeException e) {
      // No record may stop the stream, not even one that meets a fault of Gemel's.
      String text = Optional.ofNullable(record.value()).flatMap(EventJson::text).orElse("");
      site = site(json.site(text), record);

      instead =
          new Entry.Unreadable(
              e instanceof BadInputException
                  ? requireNonNull(e.getMessage())
                  : origin.says("Gemel failed on this record (" + e + "); please report it"),
              text.substring(0, Math.min(text.length(), QUOTED)));
    }
    String owner = plan.fault(site).isEmpty() ? site : "";
    Post post = posts.get(plan.shard(owner));
    for (int i = 0; i < Math.max(1, events.size()); i++) {
      post.add(
          new Entry(
              owner,
              now,
              record.partition(),
              record.offset(),
              events.isEmpty() ? instead : new Entry.Received(events.get(i))));
    }
  }

  private String site(String named, ConsumerRecord<byte[], byte[]> record) {
    if (!named.isEmpty() || !plan.hasSites()) {
      return named;
    }
    Header given = record.headers().lastHeader(Sender.SITE);
    byte[] header = given == null ? null : given.value();
    return header == null
        ? ""
        : TextFile.clean(
            new String(header, 0, Math.min(header.length, MAX_SITE), StandardCharsets.UTF_8));
  }
}
