/** Turns what the mirror sees into a posterior for each learned input. */
@NullMarked
package dev.gemel.twin.internal.calibration;

import org.jspecify.annotations.NullMarked;
