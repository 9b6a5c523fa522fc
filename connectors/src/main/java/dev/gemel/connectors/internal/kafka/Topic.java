package dev.gemel.connectors.internal.kafka;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.model.BadInputException;

/** A topic, and the cluster that has it. */
public record Topic(Cluster cluster, String name) {
  public Topic {
    if (!name.matches("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}")) {
      throw new BadInputException(
          quote(name) + " cannot name a topic; use up to 249 of a-z, A-Z, 0-9, '_', '.' and '-'");
    }
  }
}
