/** The No-U-Turn sampler for any smooth log density, and the diagnostics of Markov chains. */
@NullMarked
package dev.gemel.inference.mcmc;

import org.jspecify.annotations.NullMarked;
