/** Live twins on Kafka Streams: routing, merging, storing, forecasting and publishing. */
@NullMarked
package dev.gemel.connectors.internal.live;

import org.jspecify.annotations.NullMarked;
