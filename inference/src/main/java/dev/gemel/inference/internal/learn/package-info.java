/** Online learners of rates, head counts and shares, and what all learners have in common. */
@NullMarked
package dev.gemel.inference.internal.learn;

import org.jspecify.annotations.NullMarked;
