/** Bayesian regression of censored durations and of choices, with spike-and-slab shrinkage. */
@NullMarked
package dev.gemel.inference.internal.regression;

import org.jspecify.annotations.NullMarked;
