package dev.gemel.connectors.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Pins what batching assumes of Kafka Streams. It must fail on an upgrade that changes that. */
@Timeout(300)
class BatchingInterceptorTest {
  private static final int RECORDS = 300;

  @Test
  void everyCommitIsAtTheEndOfTheLastBatchThatWasProcessed() throws Exception {
    Cluster cluster = SharedKafka.CLUSTER;
    Topic topic = new Topic(cluster, "events");
    cluster.ensure(List.of(topic));
    try (Sender sender = new Sender(topic)) {
      Sender.Delivery delivery = sender.begin("");
      // Large enough that one poll gives several batches, between which there are commits too.
      IntStream.range(0, RECORDS).forEach(i -> delivery.send("", "x".repeat(40_000)));
      delivery.confirm();
    }
    List<Long> processed = new CopyOnWriteArrayList<>();
    Set<Long> batchEnds = new ConcurrentSkipListSet<>();
    Set<Long> commits = new ConcurrentSkipListSet<>();
    Properties settings = new Properties();
    settings.putAll(BatchingInterceptor.addTo(cluster.settings(), "events"));
    settings.putAll(
        Map.of(
            "application.id",
            "pin",
            "processing.guarantee",
            "exactly_once_v2",
            "max.poll.records",
            70,
            "max.partition.fetch.bytes",
            8 << 20));
    // The interceptor is for consumers only.
    settings.put("main.consumer.interceptor.classes", settings.remove("interceptor.classes"));
    try (Offsets offsets = new Offsets(cluster, "pin")) {
      Runnable look = () -> commits.addAll(assertDoesNotThrow(offsets::committed).values());
      Topology topology =
          new Topology()
              .addSource("in", new ByteArrayDeserializer(), new ByteArrayDeserializer(), "events")
              .addProcessor(
                  "batches",
                  () ->
                      committing(
                          batch -> {
                            look.run();
                            BatchingInterceptor.unpack(batch)
                                .forEach(item -> processed.add(item.offset()));
                            batchEnds.add((long) processed.size());
                          }),
                  "in");
      try (KafkaStreams streams = new KafkaStreams(topology, settings)) {
        streams.start();
        while (processed.size() < RECORDS) {
          Thread.sleep(50);
        }
      }
      look.run();
    }
    assertThat(processed).isEqualTo(LongStream.range(0, RECORDS).boxed().toList());
    assertThat(batchEnds).hasSizeBetween(10, 30);
    assertThat(commits).hasSizeGreaterThan(5).isSubsetOf(batchEnds).contains((long) RECORDS);
  }

  @Test
  void aBatchKeepsTombstonesAndTheLastHeaderOfEachName() {
    ConsumerRecord<byte[], byte[]> first =
        new ConsumerRecord<>("events", 0, 7, null, new byte[] {1});
    first.headers().add("site", new byte[] {2}).add("site", new byte[] {3}).add("none", null);
    BatchingInterceptor interceptor = new BatchingInterceptor();
    interceptor.configure(BatchingInterceptor.addTo(Map.of(), "events"));
    TopicPartition partition = new TopicPartition("events", 0);
    var batches =
        interceptor
            .onConsume(
                new ConsumerRecords<>(
                    Map.of(
                        partition,
                        List.of(first, new ConsumerRecord<>("events", 0, 9, null, null))),
                    Map.of()))
            .records(partition);

    assertThat(batches).extracting(ConsumerRecord::offset).containsExactly(7L);
    List<BatchingInterceptor.Item> items = BatchingInterceptor.unpack(batches.get(0).value());
    assertThat(items.get(0).content().value()).containsExactly(1);
    assertThat(items.get(0).content().header().apply("site")).containsExactly(3);
    assertThat(items.get(0).content().header().apply("none")).isNull();
    assertThat(items.get(1)).isEqualTo(new BatchingInterceptor.Item(9, -1, null));
  }

  @Test
  void aUsersInterceptorsSeeTheRecordsBeforeTheyAreBatched() {
    assertThat(BatchingInterceptor.addTo(Map.of("interceptor.classes", "a.Audit"), "events"))
        .containsEntry("interceptor.classes", "a.Audit," + BatchingInterceptor.class.getName());
  }

  private static Processor<byte[], byte[], Void, Void> committing(Consumer<byte[]> work) {
    return new Processor<>() {
      private ProcessorContext<Void, Void> context;

      @Override
      public void init(ProcessorContext<Void, Void> given) {
        context = given;
      }

      @Override
      public void process(Record<byte[], byte[]> batch) {
        work.accept(batch.value());
        context.commit();
      }
    };
  }
}
