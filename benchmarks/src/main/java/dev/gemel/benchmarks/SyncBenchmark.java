package dev.gemel.benchmarks;

import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.inference.score.Draws;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the embedded broker pays for syncing each write. One topic overrides that with Kafka's
 * default, which never syncs, and the two take turns.
 */
public final class SyncBenchmark {
  private static final int ROUNDS = 7;
  private static final int WARM_UP = 2;

  private SyncBenchmark() {}

  /** Takes a folder for the broker, on the disk that is to be measured. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    Calls calls = new Calls(1, 1);
    List<String> events =
        Stream.generate(() -> EventJson.write(calls.next(), false)).limit(1000).toList();
    try (Broker broker = new Broker(folder)) {
      Topic synced = new Topic(broker.cluster, "synced");
      Topic unsynced = new Topic(broker.cluster, "unsynced");
      broker.cluster.ensure(List.of(synced));
      broker.cluster.ensure(
          List.of(unsynced), 1, Map.of("flush.messages", Long.toString(Long.MAX_VALUE)));
      try (Sender with = new Sender(synced);
          Sender without = new Sender(unsynced)) {
        for (int size : new int[] {1, 1000, 1_000_000}) {
          double[] slow = new double[ROUNDS];
          double[] fast = new double[ROUNDS];
          for (int round = -WARM_UP; round < ROUNDS; round++) {
            slow[Math.max(0, round)] = millisPerDelivery(with, events, size);
            fast[Math.max(0, round)] = millisPerDelivery(without, events, size);
          }
          System.out.printf(
              Locale.ROOT,
              "%d events until acknowledged: %.2f ms synced, %.2f ms not%n",
              size,
              new Draws(slow).quantile(0.5),
              new Draws(fast).quantile(0.5));
        }
      }
      System.out.printf(Locale.ROOT, "a bare append and sync: %.2f ms%n", millisPerSync(folder));
    }
  }

  private static double millisPerDelivery(Sender sender, List<String> events, int size) {
    int deliveries = Math.min(2000, 1_000_000 / size);
    long began = System.nanoTime();
    for (int i = 0; i < deliveries; i++) {
      Sender.Delivery delivery = sender.begin("");
      for (int k = 0; k < size; k++) {
        delivery.send("", events.get(k % events.size()));
      }
      delivery.confirm();
    }
    return (System.nanoTime() - began) / 1e6 / deliveries;
  }

  private static double millisPerSync(Path folder) throws IOException {
    int syncs = 2000;
    try (FileChannel file =
        FileChannel.open(
            folder.resolve("probe"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      long began = System.nanoTime();
      for (int i = 0; i < syncs; i++) {
        file.write(ByteBuffer.allocate(200));
        file.force(true);
      }
      return (System.nanoTime() - began) / 1e6 / syncs;
    }
  }
}
