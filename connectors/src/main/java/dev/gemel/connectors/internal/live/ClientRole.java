package dev.gemel.connectors.internal.live;

/**
 * An instance runs one Kafka Streams client for each stage, so that decoding takes no time from the
 * twins. A single client would mix both kinds of task on its threads.
 */
enum ClientRole {
  /** Has the {@link Router routers}. */
  READER,

  /** Has the {@link ShardProcessor processors}. */
  TWINS;

  /** A prefix that no host name can have. */
  private static final String MARK = "%reader.";

  /** The role of the client that gives this host. */
  static ClientRole of(String host) {
    return host.startsWith(MARK) ? READER : TWINS;
  }

  /** What its client gives as {@code HOST:PORT}. That of a reader is only a name. */
  String address(Instance instance) {
    return this == TWINS
        ? instance.address()
        : MARK + instance.address().replaceAll("[\\[\\]]", "");
  }

  int threads(ServingPlan plan, Instance instance) {
    return this == TWINS && plan.hasSites() ? instance.threads() : 1;
  }

  /** Stable across restarts. */
  String id(Instance instance) {
    return this == TWINS ? instance.id() : instance.id() + "-reader";
  }
}
