package dev.gemel.connectors.worker;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Runner;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.study.JavaModel;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;

/**
 * A Kafka Streams application that turns shares of experiments into results. A share counts as read
 * only once its result is written, so those of a lost worker go to another.
 */
public final class Worker implements AutoCloseable {
  private static final int MAX_KEPT = 4;
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  private final WorkerPool pool;
  private final int threads;
  private final List<JavaModel> models;
  private final Consumer<String> notes;
  private final KafkaStreams streams;
  private final Map<String, Simulator> simulators = new HashMap<>();
  private final CompletableFuture<Boolean> running = new CompletableFuture<>();
  private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();

  /**
   * Joins a pool. Besides model files it runs these Java models. {@code notes} receives each
   * experiment and each fault.
   */
  public Worker(WorkerPool pool, int threads, List<JavaModel> models, Consumer<String> notes) {
    this.pool = pool;
    Cluster cluster = pool.cluster();
    this.threads = threads;
    this.models = List.copyOf(models);
    this.notes = notes;
    pool.ensure();
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(pool.shares().name(), Consumed.with(Serdes.String(), Serdes.ByteArray()))
        .flatMapValues(this::answer)
        .to(pool.results().name(), Produced.with(Serdes.String(), Serdes.ByteArray()));
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "poll.ms",
            20,
            "commit.interval.ms",
            200,
            "consumer.session.timeout.ms",
            8000,
            "consumer.heartbeat.interval.ms",
            1000,
            "consumer.fetch.max.wait.ms",
            100,
            "consumer.max.poll.records",
            1,
            "consumer.max.poll.interval.ms",
            86_400_000,
            "producer.linger.ms",
            0));
    settings.putAll(cluster.settings("consumer"));
    // A share may outlast any transaction, and doing one twice does no harm.
    settings.putAll(
        Map.of(
            "application.id",
            pool.application(),
            "processing.guarantee",
            "at_least_once",
            "group.protocol",
            "classic"));
    streams = cluster.open(() -> new KafkaStreams(builder.build(), settings));
    streams.setUncaughtExceptionHandler(
        failure -> {
          running.complete(false);
          ended.complete(Optional.of(failure));
          return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.setStateListener(
        (now, before) -> {
          if (now == KafkaStreams.State.RUNNING) {
            running.complete(true);
          }
        });
    streams.start();
  }

  /** Waits until it has its part of the pool's work. Returns false if it failed first. */
  public boolean awaitRunning() {
    return running.join();
  }

  /** Waits until it is closed, and throws if it fails. */
  public void awaitEnd() {
    ended
        .join()
        .ifPresent(
            failure -> {
              throw pool.cluster().failure("the worker has stopped", "start it again", failure);
            });
  }

  @Override
  public void close() {
    streams.close(Duration.ofSeconds(5));
    running.complete(false);
    ended.complete(Optional.empty());
  }

  private List<byte[]> answer(String experiment, byte[] bytes) {
    WorkUnit share;
    try {
      share = WorkUnit.read(bytes);
    } catch (RuntimeException e) {
      notes.accept(
          "a record in "
              + pool.shares().name()
              + " is no share of this version of Gemel, and is skipped");
      return List.of();
    }
    try {
      return List.of(
          new Answer(
                  share.id(),
                  Runner.local(simulator(experiment, share), threads)
                      .run(List.of(share.job()), () -> {})
                      .get(0),
                  "")
              .write());
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      String failure =
          e instanceof BadInputException
              ? requireNonNull(e.getMessage())
              : pool.cluster().describe(e);
      notes.accept("a share of experiment " + experiment + " failed: " + failure);
      return List.of(new Answer(share.id(), List.of(), failure).write());
    }
  }

  private Simulator simulator(String experiment, WorkUnit share) {
    Simulator known = simulators.get(experiment);
    if (known == null) {
      known = Setups.read(setup(experiment, share), models);
      if (simulators.size() == MAX_KEPT) {
        simulators.clear();
      }
      simulators.put(experiment, known);
      notes.accept("working on experiment " + experiment);
    }
    return known;
  }

  private byte[] setup(String experiment, WorkUnit share) {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    try (KafkaConsumer<String, byte[]> reader = pool.reader(pool.setups(), share.setupOffset())) {
      for (int pieces = 0; pieces < share.setupPieces(); ) {
        if (System.nanoTime() - deadline > 0) {
          throw new BadInputException(
              "its setup is not in " + pool.setups().name() + "; start the experiment again");
        }
        for (ConsumerRecord<String, byte[]> record : reader.poll(Duration.ofMillis(200))) {
          if (experiment.equals(record.key())) {
            whole.writeBytes(record.value());
            pieces++;
          }
        }
      }
    }
    return whole.toByteArray();
  }
}
