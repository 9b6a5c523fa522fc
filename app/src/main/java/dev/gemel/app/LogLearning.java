package dev.gemel.app;

import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.backtest.TwinHistory;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Feeds a twin with the events of some logs, perhaps after those of a stored one. */
record LogLearning(
    ModelFile file,
    List<Path> logs,
    TwinOption stored,
    SiteOption site,
    FileOptions files,
    Output output) {
  /**
   * A twin, the error of its forecasts from where it stands, and what they should say of the logs.
   */
  record Result(Twin twin, ModelError error, List<String> warnings) {}

  Log read() {
    stored.requireSource(logs);
    return files.readLog(logs, file.model().zone(), site.layout(file), output);
  }

  TwinHistory history(Log log) {
    return stored.history(file.model(), site.name(), log, output);
  }

  /**
   * The twin that has seen them up to {@code at}, or all if that is null.
   *
   * @param request gives the forecast from a time that is to be corrected, if any is
   */
  Result learn(@Nullable Instant at, Function<Instant, @Nullable Request> request) {
    Log log = read();
    if (at == null && log.size() == 0 && !stored.isGiven()) {
      throw new BadInputException(
          logs.get(0)
              + ": the log has no events; name one that has, or give --at to forecast from the"
              + " priors alone");
    }
    Twin twin = new Twin(file.model());
    long last = at == null ? Long.MAX_VALUE : Event.micros(at);
    ModelError error = ModelError.learn(twin, history(log), at, request);
    if (log.size() > 0 && log.inOrder().iterator().next().time() > last) {
      output.warn(
          "the log begins at "
              + Event.instant(log.inOrder().iterator().next().time())
              + ", after --at, so none of it is used");
      output.skipped(log.unreadable(), log.reasons());
    } else {
      output.account(log.withUnreadable(twin.counts()));
    }
    return new Result(twin, error, log.quality().warnings());
  }
}
