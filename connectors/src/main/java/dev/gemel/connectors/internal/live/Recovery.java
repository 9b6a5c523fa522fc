package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.internal.kafka.BrokerException;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;

/** Replaces a failed Kafka Streams thread, unless a retry from the last commit cannot help. */
final class Recovery implements StreamsUncaughtExceptionHandler {
  /** This many failures for each thread in quick succession end the retries. */
  private static final int MAX_IN_A_ROW = 5;

  private static final long SOON = TimeUnit.SECONDS.toNanos(15);

  private final ServingPlan plan;
  private final Instance instance;
  private final Consumer<RuntimeException> failed;
  private final Consumer<String> lostTopic;
  private long last = System.nanoTime();
  private int inARow;

  /** {@code lostTopic} is told why the model stops, if one of its topics is gone. */
  Recovery(
      ServingPlan plan,
      Instance instance,
      Consumer<RuntimeException> failed,
      Consumer<String> lostTopic) {
    this.lostTopic = lostTopic;
    this.plan = plan;
    this.instance = instance;
    this.failed = failed;
  }

  @Override
  public synchronized StreamThreadExceptionResponse handle(Throwable failure) {
    List<Throwable> causes = BrokerException.causes(failure).toList();
    List<String> gone =
        causes.stream()
                .anyMatch(
                    cause ->
                        cause instanceof MissingSourceTopicException
                            || cause instanceof UnknownTopicOrPartitionException)
            ? missingTopics()
            : List.of();
    if (!gone.isEmpty()) {
      lostTopic.accept(
          plan.name()
              + " has stopped, since the topic "
              + String.join(", ", gone)
              + " was deleted; start Gemel again, which creates it");
      return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }
    inARow = System.nanoTime() - last < SOON ? inARow + 1 : 1;
    last = System.nanoTime();
    Optional<String> fix = causes.stream().map(Recovery::fix).flatMap(Optional::stream).findFirst();
    // These would recur on a retry, and hold none of the client's secrets.
    Optional<RuntimeException> own =
        causes.stream()
            .filter(
                cause ->
                    cause instanceof BadInputException || cause instanceof StoredTwin.LoadException)
            .map(RuntimeException.class::cast)
            .findFirst();
    if (own.isEmpty()
        && fix.isEmpty()
        && inARow
            < MAX_IN_A_ROW
                * (ClientRole.READER.threads(plan, instance)
                    + ClientRole.TWINS.threads(plan, instance))) {
      instance
          .warnings()
          .accept(
              plan.name()
                  + " goes back to its last commit ("
                  + instance.cluster().describe(failure)
                  + ")");
      return StreamThreadExceptionResponse.REPLACE_THREAD;
    }
    failed.accept(
        own.isPresent()
            ? own.get()
            : instance
                .cluster()
                .failure(
                    plan.name() + " cannot go on; " + fix.orElse("what it had committed is safe"),
                    failure));
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  private List<String> missingTopics() {
    String application = plan.application(instance.group());
    try {
      return instance
          .cluster()
          .missing(
              Stream.of(
                      plan.topicNames().stream(),
                      Stream.of(OutputTopic.values()).map(output -> output.topic(plan.name())),
                      Stream.of(TwinTopology.changelog(application)))
                  .flatMap(names -> names)
                  .toList());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return List.of();
    }
  }

  private static Optional<String> fix(Throwable cause) {
    if (cause instanceof AuthorizationException || cause instanceof AuthenticationException) {
      return Optional.of(Cluster.CHECK_RIGHTS);
    }
    if (cause instanceof FencedInstanceIdException) {
      return Optional.of(
          "another instance has its identity, as from a copied data folder; give each its own"
              + " --data");
    }
    return cause instanceof OutOfMemoryError
        ? Optional.of("allow more memory, as with GEMEL_JAVA_OPTS=-Xmx8g, or add an instance")
        : Optional.empty();
  }
}
