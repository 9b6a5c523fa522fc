/** Regression by Bayesian additive regression trees. */
@NullMarked
package dev.gemel.inference.bart;

import org.jspecify.annotations.NullMarked;
