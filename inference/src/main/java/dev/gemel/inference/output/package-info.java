/** The statistics of simulation output: intervals, warm-up, pooling, and selection of the best. */
@NullMarked
package dev.gemel.inference.output;

import org.jspecify.annotations.NullMarked;
