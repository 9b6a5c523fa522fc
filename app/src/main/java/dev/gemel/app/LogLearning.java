package dev.gemel.app;

import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Feeds the events of some logs to a twin. */
final class LogLearning {
  private LogLearning() {}

  /** The twin that has seen them up to {@code at}, or all if that is null. */
  static Twin twin(
      ModelFile file,
      List<Path> logs,
      @Nullable Instant at,
      SiteOption site,
      FileOptions files,
      Output output) {
    return learn(file, logs, at, site, files, time -> null, output).twin;
  }

  /** A twin, and the error of its forecasts from where it stands. */
  record Result(Twin twin, ModelError error) {}

  /** {@code request} gives the forecast from a time that is to be corrected, if any is. */
  static Result learn(
      ModelFile file,
      List<Path> logs,
      @Nullable Instant at,
      SiteOption site,
      FileOptions files,
      Function<Instant, @Nullable Request> request,
      Output output) {
    Log log = files.readLog(logs, file.model().zone(), site.layout(file), output);
    if (at == null && log.size() == 0) {
      throw new BadInputException(
          logs.get(0)
              + ": the log has no events; name one that has, or give --at to forecast from the"
              + " priors alone");
    }
    Twin twin = new Twin(file.model());
    long last = at == null ? Long.MAX_VALUE : Event.micros(at);
    ModelError error = ModelError.learn(twin, log.inOrder(), at, request);
    if (log.size() > 0 && log.inOrder().iterator().next().time() > last) {
      output.warn(
          "the log begins at "
              + Event.instant(log.inOrder().iterator().next().time())
              + ", after --at, so none of it is used");
      output.skipped(log.unreadable(), log.reasons());
    } else {
      output.account(log.withUnreadable(twin.counts()));
    }
    return new Result(twin, error);
  }
}
