/** Arrivals that are known in advance: orders that come with a request, and recorded traces. */
@NullMarked
package dev.gemel.twin.internal.demand;

import org.jspecify.annotations.NullMarked;
