/** Distributions, each written once for both sampling and likelihoods. */
@NullMarked
package dev.gemel.des.distribution;

import org.jspecify.annotations.NullMarked;
