package dev.gemel.connectors.kafka;

import org.jspecify.annotations.Nullable;

/** Kafka could not do what was asked. The message is for the user. */
public final class BrokerException extends RuntimeException {
  BrokerException(String message, @Nullable Throwable cause) {
    super(cause == null ? message : message + " (" + rootOf(cause).getMessage() + ")", cause);
  }

  private static Throwable rootOf(Throwable cause) {
    return cause.getCause() == null ? cause : rootOf(cause.getCause());
  }
}
