/** Machines as their states, counters and signals show them. */
@NullMarked
package dev.gemel.twin.internal.plant;

import org.jspecify.annotations.NullMarked;
