/** The event list and the simulation clock. */
@NullMarked
package dev.gemel.des.kernel;

import org.jspecify.annotations.NullMarked;
