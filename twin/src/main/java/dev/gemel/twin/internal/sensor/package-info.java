/**
 * The state and the inputs of stations that only sensors report on, by simulating them in a filter.
 */
@NullMarked
package dev.gemel.twin.internal.sensor;

import org.jspecify.annotations.NullMarked;
