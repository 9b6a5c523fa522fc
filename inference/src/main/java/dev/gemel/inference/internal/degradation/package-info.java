/** Wear, and the remaining life that follows from it. */
@NullMarked
package dev.gemel.inference.internal.degradation;

import org.jspecify.annotations.NullMarked;
