package dev.gemel.connectors.internal.live;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.twin.model.BadInputException;
import java.util.function.Consumer;

/**
 * What the models of one process share.
 *
 * @param group instances of one group share the twins of each model that they both serve
 * @param id stays the same over restarts
 * @param address {@code HOST:PORT} at which the others reach it over HTTP
 * @param threads that take in events, for each model with sites
 * @param maxTwins beyond which it takes on no new site
 */
public record Instance(
    Cluster cluster,
    String group,
    String id,
    String address,
    int threads,
    int maxTwins,
    long seed,
    Consumer<String> warnings) {
  public Instance {
    if (!group.matches("[A-Za-z0-9][A-Za-z0-9_-]{0,59}")) {
      throw new BadInputException(
          "--group: "
              + quote(group)
              + " cannot be part of a topic's name; use up to 60 of a-z, A-Z, 0-9, '_' and '-'");
    }
  }
}
