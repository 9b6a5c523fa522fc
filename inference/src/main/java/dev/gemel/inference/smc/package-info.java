/** Sequential Monte Carlo for any model: a tempered sampler and a particle filter. */
@NullMarked
package dev.gemel.inference.smc;

import org.jspecify.annotations.NullMarked;
