package dev.gemel.connectors.internal.kafka;

import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/**
 * Consecutive records of a partition. It never leaves the process, and rides through Kafka Streams
 * as the header of one record, which spares a copy of every value.
 */
public record Bundle(List<ConsumerRecord<byte[], byte[]>> records) implements Header {
  private static final String KEY = "bundle";

  /** The one in the headers of a {@link #carrier}. */
  public static Bundle in(Headers headers) {
    if (headers.lastHeader(KEY) instanceof Bundle bundle) {
      return bundle;
    }
    throw new IllegalStateException("Kafka Streams has not passed on a record's headers as given");
  }

  /** A record that stands in the place of the first. */
  public ConsumerRecord<byte[], byte[]> carrier() {
    ConsumerRecord<byte[], byte[]> first = records.get(0);
    return new ConsumerRecord<>(
        first.topic(),
        first.partition(),
        first.offset(),
        Math.max(0, first.timestamp()),
        first.timestampType(),
        ConsumerRecord.NULL_SIZE,
        ConsumerRecord.NULL_SIZE,
        null,
        null,
        new RecordHeaders().add(this),
        first.leaderEpoch());
  }

  @Override
  public String key() {
    return KEY;
  }

  @Override
  public byte[] value() {
    return new byte[0];
  }

  /** Kafka Streams may log a header, and events do not belong in a log. */
  @Override
  public String toString() {
    return records.size() + " records";
  }
}
