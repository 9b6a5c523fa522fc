/** The twin: events go in, snapshots to forecast from come out. */
@NullMarked
package dev.gemel.twin;

import org.jspecify.annotations.NullMarked;
