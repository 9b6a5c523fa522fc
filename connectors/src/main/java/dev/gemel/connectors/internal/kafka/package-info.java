/** Kafka: an embedded broker, sending events, and following a topic into a twin. */
@NullMarked
package dev.gemel.connectors.internal.kafka;

import org.jspecify.annotations.NullMarked;
