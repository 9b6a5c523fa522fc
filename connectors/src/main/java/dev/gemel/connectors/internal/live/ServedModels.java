package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.BrokerException;
import dev.gemel.connectors.internal.kafka.Topic;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** All the models that an instance serves. Thread-safe. */
public final class ServedModels implements AutoCloseable {
  private final Map<String, LiveModel> models = new TreeMap<>();
  private final Meters meters = new Meters();
  private final ScheduledForecaster forecaster;
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  /** Creates the topics that are missing, and starts to restore the twins. */
  public ServedModels(List<ServingPlan> plans, Instance instance) {
    instance
        .cluster()
        .ensure(
            plans.stream()
                .flatMap(
                    plan ->
                        Stream.concat(
                            plan.topics().stream(),
                            Stream.of(OutputTopic.values())
                                .map(
                                    output ->
                                        new Topic(instance.cluster(), output.topic(plan.name())))))
                .toList());
    forecaster = new ScheduledForecaster(instance.seed(), meters);
    AtomicInteger running = new AtomicInteger(plans.size());
    Shard.Load load = new Shard.Load(new AtomicInteger(), new AtomicInteger());
    try {
      plans.stream()
          .sorted(Comparator.comparing(ServingPlan::name))
          .forEach(
              plan ->
                  models.put(
                      plan.name(),
                      new LiveModel(
                          plan,
                          instance,
                          models.size(),
                          forecaster,
                          load,
                          stopped::completeExceptionally,
                          why -> {
                            if (running.decrementAndGet() == 0) {
                              stopped.completeExceptionally(new BrokerException(why));
                            } else {
                              instance.warnings().accept(why);
                            }
                          })));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** By name. */
  public Map<String, LiveModel> models() {
    return Collections.unmodifiableMap(models);
  }

  public Meters meters() {
    return meters;
  }

  /** Why it is not ready, if it is not. A model that has stopped does not hold up the others. */
  public Optional<String> whyNotReady() {
    return models.values().stream()
        .filter(model -> model.whyStopped().isEmpty())
        .map(LiveModel::whyNotReady)
        .flatMap(Optional::stream)
        .findFirst();
  }

  /** Whether it has neither failed nor been closed. */
  public boolean isAlive() {
    return !stopped.isDone();
  }

  /** Waits until it has restored its share of the twins; false if that takes too long. */
  public boolean awaitRunning(Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (isAlive() && !models.values().stream().allMatch(LiveModel::isRunning)) {
      if (deadline - System.nanoTime() < 0) {
        return false;
      }
      Thread.sleep(20);
    }
    if (!isAlive()) {
      awaitEnd();
    }
    return true;
  }

  /** Waits until it is closed, or throws why it has failed. */
  public void awaitEnd() {
    try {
      stopped.join();
    } catch (CompletionException e) {
      throw (RuntimeException) requireNonNull(e.getCause());
    }
  }

  @Override
  public void close() {
    Closing.together(models.values().stream().map(model -> model::close));
    forecaster.close();
    stopped.complete(null);
  }
}
