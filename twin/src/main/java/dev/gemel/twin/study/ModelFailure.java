package dev.gemel.twin.study;

import dev.gemel.twin.model.BadInputException;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Guards calls into a user's model, whose exceptions must stop its own twin and nothing else. */
final class ModelFailure {
  private static final int MAX_FRAMES = 12;
  private static final int MAX_CAUSES = 4;

  private ModelFailure() {}

  /** Turns whatever the call throws into bad input that carries the trace. */
  static <T> T guard(Supplier<T> call) {
    try {
      return call.get();
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      StringBuilder trace = new StringBuilder("the Java model failed: ");
      Throwable cause = e;
      for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
        trace
            .append(i == 0 ? "" : "\ncaused by ")
            .append(cause instanceof BadInputException ? cause.getMessage() : cause.toString());
        Stream.of(cause.getStackTrace())
            .limit(MAX_FRAMES)
            .forEach(frame -> trace.append("\n    at ").append(frame));
      }
      throw new BadInputException(trace.toString());
    }
  }
}
