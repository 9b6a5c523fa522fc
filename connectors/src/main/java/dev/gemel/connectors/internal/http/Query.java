package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.forecast.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The body of a request that simulates from a twin's state. */
interface Query {
  /** The most events that one request may simulate. */
  long MAX_EVENTS = 300_000_000;

  /** Null for the time of the latest event. */
  @Nullable Instant at();

  List<Setting> settings();

  /** Whether the twin first reads all that its topic holds. */
  boolean waits();

  /** {@code errors} gives the twin's error over a horizon. */
  ObjectNode answer(Snapshot snapshot, ModelFile file, DoubleFunction<ModelError> errors);
}
