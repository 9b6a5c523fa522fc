package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.Sites;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The first hop: reads one partition's records, and keys what they hold by the name of its twin.
 */
final class Router implements Processor<byte[], byte[], String, byte[]> {
  /** A dead letter quotes this many characters of its record. Its offset leads to the rest. */
  private static final int QUOTED = 100_000;

  /** In bytes; far more than any valid name has. */
  private static final int LONGEST_SITE = 2000;

  private final Plan plan;
  private final EventJson json;
  private @Nullable ProcessorContext<String, byte[]> context;

  Router(Plan plan) {
    this.plan = plan;
    Sites sites = plan.file().serving().sites();
    json =
        new EventJson(
            plan.file().model().zone(), plan.file().layout(), sites == null ? null : sites.field());
  }

  @Override
  public void init(ProcessorContext<String, byte[]> given) {
    context = given;
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata place = requireNonNull(context).recordMetadata().orElseThrow();
    Event.Origin origin = new Event.Origin(plan.prefix(place.partition()), place.offset());
    String text = "";
    String site;
    List<Entry.Content> contents;
    try {
      if (record.value() == null) {
        throw new BadInputException(
            origin.says("the record has no value; a tombstone cannot take an event back"));
      }
      text = text(record.value(), origin);
      EventJson.Content read = json.read(text, origin, 1000 * record.timestamp());
      site = site(read.site(), record);
      Optional<String> fault = plan.fault(site);
      if (fault.isPresent() && !read.events().isEmpty()) {
        throw new BadInputException(origin.says(fault.get()));
      }
      contents =
          read.events().isEmpty()
              ? List.of(new Entry.Skipped())
              : read.events().stream().<Entry.Content>map(Entry.Heard::new).toList();
    } catch (RuntimeException e) {
      // No record may stop the stream, not even one that meets a fault of Gemel's.
      site = site(json.site(text), record);
      contents =
          List.of(
              new Entry.Unreadable(
                  e instanceof BadInputException
                      ? requireNonNull(e.getMessage())
                      : origin.says("Gemel failed on this record (" + e + "); please report it"),
                  text.substring(0, Math.min(text.length(), QUOTED))));
    }
    String owner = plan.fault(site).isEmpty() ? site : "";
    long now = System.currentTimeMillis();
    for (Entry.Content content : contents) {
      context.forward(
          new Record<>(
              plan.twin(owner),
              new Entry(owner, now, place.partition(), place.offset(), content).bytes(),
              now));
    }
  }

  private static String text(byte[] value, Event.Origin origin) {
    try {
      return TextFile.decode(value);
    } catch (BadInputException packed) {
      throw new BadInputException(
          origin.says(
              "the value is packed; send plain JSON, and leave compression to the producer's"
                  + " compression.type"));
    }
  }

  private String site(String named, Record<byte[], byte[]> record) {
    Header header =
        named.isEmpty() && plan.hasSites() ? record.headers().lastHeader(Sender.SITE) : null;
    return header == null || header.value() == null
        ? named
        : TextFile.clean(
            new String(
                header.value(),
                0,
                Math.min(header.value().length, LONGEST_SITE),
                StandardCharsets.UTF_8));
  }
}
