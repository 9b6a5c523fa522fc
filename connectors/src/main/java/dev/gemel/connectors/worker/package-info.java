/** Spreads the runs of an experiment over machines, through Kafka. */
@NullMarked
package dev.gemel.connectors.worker;

import org.jspecify.annotations.NullMarked;
