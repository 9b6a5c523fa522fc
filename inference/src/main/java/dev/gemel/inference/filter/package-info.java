/**
 * Hidden states, and the parameters of the models that move them, from a series of observations.
 */
@NullMarked
package dev.gemel.inference.filter;

import org.jspecify.annotations.NullMarked;
