package dev.gemel.app;

import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a command is told of the time to come: where it ends, and who is known to arrive in it. */
final class WindowOptions {
  @Option(
      names = "--until",
      order = 34,
      paramLabel = "TIME",
      description = "Measure up to this time, or time of day like 17:00, and not for a duration.")
  private @Nullable String until;

  @Option(
      names = "--orders",
      order = 35,
      paramLabel = "FILE",
      description =
          "Known arrivals, on top of the sources': entity, class, arrived, due and attributes.")
  private @Nullable Path orders;

  @Option(
      names = "--trace",
      order = 36,
      paramLabel = "LOG",
      description = "Replay the arrivals of this log, in place of the sources'.")
  private @Nullable Path trace;

  @Option(
      names = "--trace-from",
      order = 37,
      paramLabel = "TIME",
      description = "Where in the trace to begin (default: its first arrival).")
  private @Nullable String traceFrom;

  /** The files that it reads. */
  Stream<Path> inputs() {
    return Stream.of(orders, trace).filter(Objects::nonNull);
  }

  /** Refuses a window whose end is given twice, or not at all though it must be. */
  void requireOneEnd(String option, @Nullable String length, boolean required) {
    if (length != null && until != null) {
      throw new BadInputException(
          option + " and --until both say where the window ends; give one of them");
    } else if (required && length == null && until == null) {
      throw new BadInputException(
          "Missing required option: '"
              + option
              + "=DURATION'; give it like "
              + option
              + " 8h, or give --until");
    }
  }

  /** The request, up to {@code --until} if that was given. */
  Request applyTo(Request request, ModelFile file, Instant at) {
    String end = until;
    return end == null
        ? request
        : new Request(
            Values.of(
                "--until",
                () -> file.secondsUntil(end, at.plusNanos(Math.round(1e9 * request.warmup())))),
            request.warmup(),
            request.replications(),
            request.seed(),
            request.threads());
  }

  /**
   * {@code layout} is that of the model's logs. A row of the orders that cannot be used refuses
   * them all.
   */
  KnownDemand demand(Model model, LogLayout layout, FileOptions files, Output output) {
    KnownDemand demand = KnownDemand.NONE;
    if (orders != null) {
      Log log = files.read(List.of(orders), model.zone(), layout.forOrders(), output);
      if (log.unreadable() > 0) {
        throw new BadInputException(log.reasons().get(0));
      } else if (log.size() == 0) {
        output.warn(orders + " has no orders");
      }
      demand = demand.withOrders(model, log.inOrder());
    }
    if (trace != null) {
      Log log = files.readLog(List.of(trace), model.zone(), layout.forTrace(), output);
      demand =
          demand.withTrace(
              model,
              log.inOrder(),
              Values.time("--trace-from", traceFrom, model.zone()),
              counts -> output.account(log.withUnreadable(counts)));
    } else if (traceFrom != null) {
      throw new BadInputException("--trace-from is a time in a trace; name that with --trace");
    }
    return demand;
  }

  /**
   * Where a run from an empty system begins unless told: with the trace, or else at {@code usual}.
   */
  static Instant start(KnownDemand demand, Instant usual) {
    return demand.hasTrace() ? Event.instant(Event.micros(demand.traceFrom())) : usual;
  }
}
