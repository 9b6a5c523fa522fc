/**
 * Fits every suitable family to a sample, and ranks and checks the fits. {@link Fitter} is the way
 * in.
 */
@NullMarked
package dev.gemel.inference.fit;

import org.jspecify.annotations.NullMarked;
