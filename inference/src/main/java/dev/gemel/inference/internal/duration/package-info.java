/** The online learner of durations, from rounded and censored observations. */
@NullMarked
package dev.gemel.inference.internal.duration;

import org.jspecify.annotations.NullMarked;
