/** Sequential Monte Carlo for any model: a tempered sampler, and weights of particles. */
@NullMarked
package dev.gemel.inference.smc;

import org.jspecify.annotations.NullMarked;
