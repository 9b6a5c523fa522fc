package dev.gemel.connectors.worker;

import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.internal.kafka.Membership;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Runner;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.study.Study;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Has the runs of one experiment made by {@code gemel worker} processes. A run's result depends on
 * its number alone, so it does not matter who makes it, or how often. Not thread-safe.
 *
 * <pre>{@code
 * try (Workers workers = Workers.of(new WorkerPool("localhost:9092", "gemel"), setup)) {
 *   setup.lab().on(workers).predict(1_000_000);
 * }
 * }</pre>
 */
public final class Workers implements Runner, AutoCloseable {
  private static final int PIECE_BYTES = 1 << 19;
  private static final int MAX_RUNS_IN_SHARE = 1000;

  /** Longer than a group takes to notice a loss, or a worker to start. */
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  /** Where a share's results belong. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Part(Job job, Result[] results, int from) {}

  private record Sent(Part part, int partition) {}

  private final WorkerPool pool;
  private final Simulator simulator;
  private final String experiment = UUID.randomUUID().toString();
  private final Producer<String, byte[]> producer;
  private final KafkaConsumer<String, byte[]> answers;
  private final int setupPieces;
  private final long setupOffset;
  private long shares;

  private Workers(WorkerPool pool, Simulator simulator, byte[] setup) {
    this.pool = pool;
    this.simulator = simulator;
    pool.ensure();
    Map<String, Object> settings = pool.cluster().settings();
    settings.putAll(Map.of("acks", "all", "linger.ms", 0, "max.block.ms", 15_000));
    producer =
        pool.cluster()
            .open(
                () ->
                    new KafkaProducer<>(
                        settings, new StringSerializer(), new ByteArraySerializer()));
    answers = pool.reader(pool.results(), -1);
    setupPieces = (setup.length + PIECE_BYTES - 1) / PIECE_BYTES;
    setupOffset =
        IntStream.range(0, setupPieces)
            .mapToLong(
                piece ->
                    send(
                        pool.setups(),
                        0,
                        Arrays.copyOfRange(
                            setup,
                            piece * PIECE_BYTES,
                            Math.min(setup.length, (piece + 1) * PIECE_BYTES))))
            .min()
            .orElseThrow();
  }

  /** For a model file. */
  public static Workers of(WorkerPool pool, Setup setup) {
    return new Workers(pool, setup.simulator(), Setups.write(setup));
  }

  /** For a Java model, which the workers must have been started with. */
  public static Workers of(WorkerPool pool, Study study) {
    return new Workers(pool, study.simulator(), Setups.write(study));
  }

  @Override
  public List<List<Result>> run(List<Job> jobs, Runnable progress) {
    long runs = jobs.stream().mapToLong(Job::count).sum();
    List<Result[]> results = jobs.stream().map(job -> new Result[job.count()]).toList();
    Deque<Part> waiting = new ArrayDeque<>();
    for (int i = 0; i < jobs.size(); i++) {
      Job job = jobs.get(i);
      int values =
          job.slicing() != null
              ? 3 * job.slicing().count()
              : simulator.scenario(job.variant()).metrics().size();
      if (values > Answer.MAX_VALUES) {
        // One long run, which nobody could share anyway.
        Runner.local(simulator, 1).run(List.of(job), progress).get(0).toArray(results.get(i));
        continue;
      }
      int size =
          (int)
              Math.max(
                  1,
                  Math.min(
                      Math.min(MAX_RUNS_IN_SHARE, Answer.MAX_VALUES / (values + 20)),
                      runs / (2 * WorkerPool.PARTITIONS)));
      for (int from = 0; from < job.count(); from += size) {
        waiting.add(new Part(job.part(from, size), results.get(i), from));
      }
    }
    try {
      deal(waiting, progress);
    } catch (KafkaException e) {
      throw pool.cluster()
          .failure("cannot read the workers' results", "check that the broker runs", e);
    }
    return results.stream().map(List::of).toList();
  }

  @Override
  public void close() {
    answers.close();
    producer.close(Duration.ofSeconds(5));
  }

  /**
   * Each partition has one share at a time, so a faster worker gets more, and an abandoned
   * experiment leaves few.
   */
  private void deal(Deque<Part> waiting, Runnable progress) {
    Map<Long, Sent> underWay = new HashMap<>();
    IntConsumer feed =
        partition -> {
          Part part = waiting.poll();
          if (part != null) {
            underWay.put(++shares, new Sent(part, partition));
            send(
                pool.shares(),
                partition,
                new WorkUnit(shares, setupOffset, setupPieces, part.job).write());
          }
        };
    IntStream.range(0, WorkerPool.PARTITIONS).forEach(feed);
    long lastAnswer = System.nanoTime();
    while (!underWay.isEmpty()) {
      for (ConsumerRecord<String, byte[]> record : answers.poll(Duration.ofMillis(200))) {
        Answer answer = experiment.equals(record.key()) ? Answer.read(record.value()) : null;
        Sent sent = answer == null ? null : underWay.remove(answer.id());
        if (answer != null && sent != null) {
          if (!answer.failure().isEmpty()) {
            throw new BadInputException("a worker could not do its share: " + answer.failure());
          }
          for (int i = 0; i < answer.results().size(); i++) {
            sent.part.results[sent.part.from + i] = answer.results().get(i);
            progress.run();
          }
          feed.accept(sent.partition);
          lastAnswer = System.nanoTime();
        }
      }
      if (System.nanoTime() - lastAnswer > TIMEOUT.toNanos()) {
        if (Membership.size(pool.cluster(), pool.application()) == 0) {
          throw new BadInputException(
              "the pool "
                  + pool.name()
                  + " has no worker; start one with: gemel worker --kafka "
                  + pool.cluster().brokers()
                  + " --pool "
                  + pool.name());
        }
        lastAnswer = System.nanoTime();
      }
    }
  }

  /** Returns the record's offset, once Kafka has it. */
  private long send(Topic topic, int partition, byte[] value) {
    try {
      return producer
          .send(new ProducerRecord<>(topic.name(), partition, experiment, value))
          .get()
          .offset();
    } catch (ExecutionException | KafkaException e) {
      throw pool.cluster()
          .failure("cannot write to " + topic.name(), "check that the broker runs", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw pool.cluster().failure("stopped while writing to " + topic.name(), e);
    }
  }
}
