/** Summaries of draws, and scores of forecasts against what happened. */
@NullMarked
package dev.gemel.inference.score;

import org.jspecify.annotations.NullMarked;
