package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.state.ByteSlice;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.SegmentedLog;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionMergeTest {
  private static final long LATENESS = Event.micros(120);
  private static final long NEVER = 0;
  private static final long READ = 1_000_000_000;
  private static final long LONG_SINCE = READ + 10_000;

  private final TreeMap<String, byte[]> store = new TreeMap<>();

  private PartitionMerge open() {
    SegmentedLog.Store put = (key, chunk) -> store.compute(key, (name, old) -> chunk);
    Map<String, SegmentedLog> logs = SegmentedLog.open(store.entrySet().iterator(), put);
    return new PartitionMerge(
        name -> logs.getOrDefault(name, new SegmentedLog(name, put)),
        logs.keySet(),
        LATENESS,
        2000,
        new AtomicInteger());
  }

  private static List<ByteSlice> entry(double seconds) {
    return entry(seconds, READ);
  }

  private static List<ByteSlice> entry(double seconds, long read) {
    return List.of(
        new Entry(
                "",
                read,
                0,
                0,
                new Entry.Received(Event.of(seconds, EventType.ARRIVE, "e" + seconds, "", "")))
            .bytes());
  }

  private static List<Double> drain(PartitionMerge merge, long... settled) {
    return Stream.generate(() -> merge.poll(settled))
        .takeWhile(Objects::nonNull)
        .map(entry -> Event.seconds(Entry.time(entry)))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void howeverPartitionsAreReadNothingIsLostAndNothingComesTooLate(int seed) {
    Random random = new Random(seed);
    List<ArrayDeque<Double>> partitions =
        Stream.generate(ArrayDeque<Double>::new).limit(6).toList();
    List<Double> sent = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      sent.add(1000.0 + 10 * i - random.nextInt(120));
      partitions.get((int) (6 * Math.pow(random.nextDouble(), 3))).add(sent.get(i));
    }
    PartitionMerge merge = open();
    List<Double> merged = new ArrayList<>();
    long[] settled = new long[6];
    while (merged.size() < sent.size()) {
      int partition = random.nextInt(6);
      for (int n = random.nextInt(300); n > 0 && !partitions.get(partition).isEmpty(); n--) {
        merge.add(partition, entry(partitions.get(partition).remove()));
      }
      settled[partition] = partitions.get(partition).isEmpty() ? LONG_SINCE : NEVER;
      merge = random.nextBoolean() ? open() : merge;
      merged.addAll(drain(merge, settled));
      merge.flush();
    }
    assertThat(merged.stream().sorted().toList()).isEqualTo(sent.stream().sorted().toList());
    double latest = 0;
    for (double time : merged) {
      latest = Math.max(latest, time);
      assertThat(latest - time).isLessThanOrEqualTo(120);
    }
    assertThat(store).isEmpty();
  }

  @Test
  void anIdlePartitionHoldsTheOthersOnlyUntilItIsKnownToBeIdle() {
    PartitionMerge merge = open();
    IntStream.range(0, 5).forEach(i -> merge.add(0, entry(i)));
    assertThat(drain(merge)).isEmpty();
    assertThat(drain(merge, READ + 1999, READ + 1999)).isEmpty();
    assertThat(drain(merge, READ + 1999, READ + 2000)).containsExactly(0.0, 1.0);
    assertThat(drain(merge, READ + 2000, READ + 2000)).containsExactly(2.0, 3.0, 4.0);
  }

  @Test
  void aMergeThatIsClosedInTheMidstOfItsWorkLeavesNothingInTheInstancesTotal() {
    AtomicInteger total = new AtomicInteger(100);
    PartitionMerge merge =
        new PartitionMerge(
            name -> new SegmentedLog(name, (key, chunk) -> {}), Set.of(), LATENESS, 2000, total);
    IntStream.range(0, 9).forEach(i -> merge.add(0, entry(i)));
    merge.poll(new long[] {LONG_SINCE});
    merge.flush();
    assertThat(total).hasValue(108);
    merge.poll(new long[] {LONG_SINCE});
    merge.close();
    assertThat(total).hasValue(100);
  }

  @Test
  void aDateFarAheadDoesNotHoldItsPartitionBack() {
    PartitionMerge merge = open();
    DoubleStream.of(4e9, 1000, 3000).forEach(time -> merge.add(0, entry(time)));
    DoubleStream.of(2000, 4000).forEach(time -> merge.add(1, entry(time)));
    assertThat(drain(merge, LONG_SINCE, LONG_SINCE))
        .containsExactly(4e9, 1000.0, 2000.0, 3000.0, 4000.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {7200, 4e9})
  void norDoManyOfThemOnABusyStream(double ahead) {
    PartitionMerge merge = open();
    double now = READ / 1000.0;
    IntStream.range(0, 6).forEach(i -> merge.add(0, entry(now + ahead)));
    IntStream.range(0, 40).forEach(i -> merge.add(i % 2, entry(now + i, READ + 1000L * i)));
    assertThat(drain(merge, NEVER, NEVER))
        .filteredOn(time -> time < now + 40)
        .contains(now, now + 30);
  }

  @Test
  void whatIsHeldOfAPartitionThatIsGoneGoesOn() {
    PartitionMerge merge = open();
    merge.add(5, entry(1));
    merge.add(0, entry(2));
    assertThat(drain(merge, READ + 2000)).isEmpty();
    assertThat(drain(merge, LONG_SINCE)).containsExactly(1.0, 2.0);
  }
}
