/** Nonparametric posteriors of censored durations, and the clocks that durations may follow. */
@NullMarked
package dev.gemel.inference.internal.survival;

import org.jspecify.annotations.NullMarked;
