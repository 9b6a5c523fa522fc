package dev.gemel.connectors.internal.kafka;

import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.twin.internal.checkpoint.ByteReader;
import dev.gemel.twin.internal.checkpoint.ByteWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Packs the consecutive records of a partition into one, because Kafka Streams spends more on a
 * record than a twin does on an event and has no API for batches.
 *
 * <p>A batch has the offset of its first record. This relies on one undocumented behaviour, which
 * {@code BatchingInterceptorTest} pins: Kafka Streams commits the offset of the first record that
 * it has not processed, or else the consumer's next one, so no commit falls inside a batch.
 */
public final class BatchingInterceptor implements ConsumerInterceptor<byte[], byte[]> {
  private static final String TOPIC = "gemel.batched.topic";
  private static final int FULL = 1 << 20;
  private static final byte[] SPARKPLUG = "spBv1.0/".getBytes(StandardCharsets.US_ASCII);

  /** One record of a batch. Its content is null if it is a tombstone. */
  public record Item(long offset, long timestamp, @Nullable RawRecord content) {}

  private List<String> topics = List.of();

  /**
   * A consumer's settings, with batching of some topics, which have commas between them, after any
   * interceptors of the user's.
   */
  public static Map<String, Object> addTo(Map<String, Object> settings, String topic) {
    Map<String, Object> all = new HashMap<>(settings);
    all.put(TOPIC, topic);
    all.merge(
        "interceptor.classes",
        BatchingInterceptor.class.getName(),
        (theirs, own) -> theirs.toString().isBlank() ? own : theirs + "," + own);
    return all;
  }

  public static List<Item> unpack(byte[] batch) {
    List<Item> items = new ArrayList<>();
    for (ByteReader in = new ByteReader(batch); in.hasMore(); ) {
      long offset = in.getLong();
      long timestamp = in.getLong();
      byte[] value = readNullable(in);
      Map<String, byte @Nullable []> headers = new HashMap<>();
      for (long left = in.varint(); left > 0; left--) {
        headers.put(in.text(), readNullable(in));
      }
      items.add(
          new Item(offset, timestamp, value == null ? null : new RawRecord(value, headers::get)));
    }
    return items;
  }

  @Override
  public void configure(Map<String, ?> settings) {
    topics = List.of(String.valueOf(settings.get(TOPIC)).split(",", -1));
  }

  @Override
  public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> polled) {
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> batches = new LinkedHashMap<>();
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> records = polled.records(partition);
      batches.put(partition, topics.contains(partition.topic()) ? pack(records) : records);
    }
    return new ConsumerRecords<>(batches, polled.nextOffsets());
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void close() {}

  private static List<ConsumerRecord<byte[], byte[]>> pack(
      List<ConsumerRecord<byte[], byte[]>> records) {
    List<ConsumerRecord<byte[], byte[]>> batches = new ArrayList<>();
    for (int next = 0; next < records.size(); ) {
      ConsumerRecord<byte[], byte[]> first = records.get(next);
      ByteWriter out = new ByteWriter();
      while (next < records.size() && out.size() < FULL) {
        write(records.get(next++), out);
      }
      // Kafka Streams refuses a negative timestamp.
      batches.add(
          new ConsumerRecord<>(
              first.topic(),
              first.partition(),
              first.offset(),
              Math.max(0, first.timestamp()),
              first.timestampType(),
              ConsumerRecord.NULL_SIZE,
              out.size(),
              null,
              out.bytes(),
              first.headers(),
              first.leaderEpoch()));
    }
    return batches;
  }

  private static void write(ConsumerRecord<byte[], byte[]> record, ByteWriter out) {
    writeNullable(record.value(), out.putLong(record.offset()).putLong(record.timestamp()));
    Header[] headers = headers(record);
    out.varint(headers.length);
    for (Header header : headers) {
      writeNullable(header.value(), out.text(header.key()));
    }
  }

  /** Null for a tombstone. */
  static @Nullable RawRecord content(ConsumerRecord<byte[], byte[]> record) {
    Map<String, byte @Nullable []> headers = new HashMap<>();
    Stream.of(headers(record)).forEach(header -> headers.put(header.key(), header.value()));
    return record.value() == null ? null : new RawRecord(record.value(), headers::get);
  }

  /** Other bridges from MQTT give a Sparkplug message its topic as the key. */
  private static Header[] headers(ConsumerRecord<byte[], byte[]> record) {
    byte[] key = record.key();
    return key != null
            && key.length > SPARKPLUG.length
            && Arrays.equals(key, 0, SPARKPLUG.length, SPARKPLUG, 0, SPARKPLUG.length)
        ? record.headers().add(RawRecord.MQTT_TOPIC, key).toArray()
        : record.headers().toArray();
  }

  private static void writeNullable(byte @Nullable [] bytes, ByteWriter out) {
    out.putByte(bytes == null ? 0 : 1);
    if (bytes != null) {
      out.block(bytes);
    }
  }

  private static byte @Nullable [] readNullable(ByteReader in) {
    return in.getByte() == 0 ? null : in.block();
  }
}
