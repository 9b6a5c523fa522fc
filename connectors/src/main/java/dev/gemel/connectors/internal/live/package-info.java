/** Live twins on Kafka Streams: routing, merging, storing, reviewing and publishing. */
@NullMarked
package dev.gemel.connectors.internal.live;

import org.jspecify.annotations.NullMarked;
