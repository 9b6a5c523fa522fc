package dev.gemel.connectors.internal.kafka;

import static java.util.Objects.requireNonNullElse;

import java.util.Objects;
import java.util.stream.Stream;

/** Kafka could not do what was asked. The message is for the user. */
public final class BrokerException extends RuntimeException {
  public BrokerException(String message) {
    super(message);
  }

  BrokerException(String message, Throwable cause) {
    super(message + " (" + reason(cause) + ")", cause);
  }

  static String reason(Throwable cause) {
    Throwable root = root(cause);
    return requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
  }

  /** A failure, and then each of its causes. */
  public static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
  }

  static Throwable root(Throwable cause) {
    return cause.getCause() == null ? cause : root(cause.getCause());
  }
}
