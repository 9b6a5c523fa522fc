package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.kafka.Bundle;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.state.Chunk;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.model.ModelFile;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.junit.jupiter.api.Test;

class RouterTest {
  private static final String MODEL =
      "{version: 1, name: desk, sources: {calls: {arrivals: learn}}, stations: {agents: {servers:"
          + " 2, service: learn}}}";

  private static ConsumerRecord<byte[], byte[]> arrival(long offset) {
    String json = "{\"time\": 1700000000, \"type\": \"arrive\", \"entity\": \"" + offset + "\"}";
    return new ConsumerRecord<>("events", 0, offset, null, json.getBytes(StandardCharsets.UTF_8));
  }

  /** A stand-in, since a real broker cannot be made to fail in the middle of a bundle. */
  @SuppressWarnings("unchecked") // A proxy has no type arguments.
  private static ProcessorContext<String, byte[]> context(Consumer<byte[]> relay) {
    return (ProcessorContext<String, byte[]>)
        Proxy.newProxyInstance(
            RouterTest.class.getClassLoader(),
            new Class<?>[] {ProcessorContext.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("forward")) {
                relay.accept((byte[]) ((Record<?, ?>) arguments[0]).value());
              }
              return method.getName().equals("recordMetadata")
                  ? Optional.of(new ProcessorRecordContext(0, 0, 0, "events", new RecordHeaders()))
                  : null;
            });
  }

  @Test
  void aBundleThatIsReadAgainAfterAFailureIsRelayedOnce() {
    ServingPlan plan =
        new ServingPlan(
            ModelFile.parse(MODEL, "model"), new Topic(new Cluster("127.0.0.1:1"), "events"));
    AtomicBoolean away = new AtomicBoolean(true);
    List<Long> relayed = new ArrayList<>();
    Router router = new Router(plan, new CommitPolicy(() -> 0));
    router.init(
        context(
            chunk -> {
              if (away.get()) {
                throw new TimeoutException("the broker is away");
              }
              Chunk.blocks(chunk)
                  .forEach(
                      block -> relayed.add(new Entry.Reader(plan::prefix).read(block).offset()));
            }));
    Record<byte[], byte[]> bundle =
        new Record<>(
            null,
            null,
            0,
            new Bundle(Stream.of(7L, 8L, 9L).map(RouterTest::arrival).toList())
                .carrier()
                .headers());

    assertThatThrownBy(() -> router.process(bundle)).isInstanceOf(TimeoutException.class);
    away.set(false);
    router.process(bundle);

    assertThat(relayed).containsExactly(7L, 8L, 9L);
  }
}
