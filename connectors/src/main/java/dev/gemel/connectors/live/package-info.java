/** A twin that runs beside its system: fed by a topic, measured, and asked for forecasts. */
@NullMarked
package dev.gemel.connectors.live;

import org.jspecify.annotations.NullMarked;
