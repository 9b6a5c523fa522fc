package dev.gemel.connectors.internal.kafka;

import static java.util.Objects.requireNonNullElse;

/** Kafka could not do what was asked. The message is for the user. */
public final class BrokerException extends RuntimeException {
  BrokerException(String message) {
    super(message);
  }

  BrokerException(String message, Throwable cause) {
    super(message + " (" + reason(cause) + ")", cause);
  }

  static String reason(Throwable cause) {
    Throwable root = root(cause);
    return requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
  }

  static Throwable root(Throwable cause) {
    return cause.getCause() == null ? cause : root(cause.getCause());
  }
}
