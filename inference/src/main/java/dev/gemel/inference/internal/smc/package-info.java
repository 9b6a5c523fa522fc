/** The one sequential Monte Carlo loop, under all samplers and filters. */
@NullMarked
package dev.gemel.inference.internal.smc;

import org.jspecify.annotations.NullMarked;
