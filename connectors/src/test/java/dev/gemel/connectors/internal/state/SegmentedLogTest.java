package dev.gemel.connectors.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SegmentedLogTest {
  @Test
  void itIsAQueueAndAfterAFlushTheStoreHoldsTheSameOne() {
    TreeMap<String, byte[]> store = new TreeMap<>();
    SegmentedLog.Store put = (key, chunk) -> store.compute(key, (name, old) -> chunk);
    SegmentedLog log = new SegmentedLog("a/b", put);
    ArrayDeque<ByteSlice> queue = new ArrayDeque<>();
    Random random = new Random(1);
    for (int step = 0; step < 3000; step++) {
      List<ByteSlice> blocks =
          Stream.generate(() -> block(random)).limit(random.nextInt(9)).toList();
      log.append(blocks);
      queue.addAll(blocks);
      for (int n = random.nextInt(10); n > 0 && !queue.isEmpty(); n--) {
        assertThat(Chunk.of(List.of(log.removeFirst())))
            .isEqualTo(Chunk.of(List.of(queue.remove())));
      }
      if (random.nextInt(200) == 0) {
        log.clear();
        queue.clear();
      }
      if (random.nextInt(3) == 0) {
        log.flush();
        log =
            SegmentedLog.open(store.entrySet().iterator(), put)
                .getOrDefault("a/b", new SegmentedLog("a/b", put));
      }
      List<ByteSlice> held = new ArrayList<>();
      log.forEach(held::add);
      assertThat(Arrays.equals(Chunk.of(held), Chunk.of(List.copyOf(queue)))).isTrue();
      assertThat(log.size()).isEqualTo(queue.size());
      assertThat(log.bytes()).isEqualTo(queue.stream().mapToLong(slice -> slice.length).sum());
    }
  }

  private static ByteSlice block(Random random) {
    byte[] bytes = new byte[random.nextInt(500)];
    random.nextBytes(bytes);
    return new ByteSlice(bytes);
  }
}
