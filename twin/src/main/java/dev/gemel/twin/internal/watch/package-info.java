/** A twin that keeps a record of itself: scheduled forecasts, their scores, and alerts. */
@NullMarked
package dev.gemel.twin.internal.watch;

import org.jspecify.annotations.NullMarked;
