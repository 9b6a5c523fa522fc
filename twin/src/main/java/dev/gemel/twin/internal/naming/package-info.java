/** Matches names: those of a saved model to today's, and a misspelt one to the valid ones. */
@NullMarked
package dev.gemel.twin.internal.naming;

import org.jspecify.annotations.NullMarked;
