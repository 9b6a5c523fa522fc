/** Simulates ahead from a snapshot of the twin, with parameters drawn from its posteriors. */
@NullMarked
package dev.gemel.twin.forecast;

import org.jspecify.annotations.NullMarked;
