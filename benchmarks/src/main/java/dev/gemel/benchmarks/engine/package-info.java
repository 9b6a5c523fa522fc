/** Gemel's engine against SSJ and against special-purpose loops, on the same models. */
@NullMarked
package dev.gemel.benchmarks.engine;

import org.jspecify.annotations.NullMarked;
