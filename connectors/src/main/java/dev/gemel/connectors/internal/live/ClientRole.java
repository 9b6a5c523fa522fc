package dev.gemel.connectors.internal.live;

/**
 * An instance joins a model's application with one client of Kafka Streams for each hop, so that
 * parsing takes no time from the twins. One client would mix both kinds of task on its threads.
 */
enum ClientRole {
  /** Has the {@link Router routers}. */
  READER,

  /** Has the {@link ShardProcessor hosts}. */
  TWINS;

  /** No host's name begins so. */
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

  /** It outlasts a restart. */
  String id(Instance instance) {
    return this == TWINS ? instance.id() : instance.id() + "-reader";
  }
}
