package dev.gemel.connectors.internal.kafka;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Consecutive records of a partition as one value. It never leaves the process. */
public final class Bundle {
  private static final int ABSENT = -1;

  /**
   * What a twin needs of a record.
   *
   * @param site the value of its header {@link Sender#SITE}
   */
  @SuppressWarnings("ArrayRecordComponent") // Items are never compared, or changed.
  public record Item(
      long offset, long timestamp, byte @Nullable [] site, byte @Nullable [] value) {}

  private Bundle() {}

  public static byte[] of(List<ConsumerRecord<byte[], byte[]>> records) {
    ByteBuffer out = ByteBuffer.allocate(records.stream().mapToInt(Bundle::room).sum());
    for (ConsumerRecord<byte[], byte[]> record : records) {
      out.putLong(record.offset()).putLong(Math.max(0, record.timestamp()));
      put(site(record), out);
      put(record.value(), out);
    }
    return out.array();
  }

  /** The bytes that a record takes in a bundle. */
  static int room(ConsumerRecord<byte[], byte[]> record) {
    return 2 * Long.BYTES + room(site(record)) + room(record.value());
  }

  public static void forEach(byte[] bundle, Consumer<Item> action) {
    ByteBuffer in = ByteBuffer.wrap(bundle);
    while (in.hasRemaining()) {
      action.accept(new Item(in.getLong(), in.getLong(), get(in), get(in)));
    }
  }

  private static byte @Nullable [] site(ConsumerRecord<byte[], byte[]> record) {
    Header header = record.headers().lastHeader(Sender.SITE);
    return header == null ? null : header.value();
  }

  private static int room(byte @Nullable [] bytes) {
    return Integer.BYTES + (bytes == null ? 0 : bytes.length);
  }

  private static void put(byte @Nullable [] bytes, ByteBuffer out) {
    if (bytes == null) {
      out.putInt(ABSENT);
    } else {
      out.putInt(bytes.length).put(bytes);
    }
  }

  private static byte @Nullable [] get(ByteBuffer in) {
    int length = in.getInt();
    if (length == ABSENT) {
      return null;
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }
}
