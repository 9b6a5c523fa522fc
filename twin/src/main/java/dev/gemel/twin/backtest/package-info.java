/** Scores rolling forecasts against what then happened, beside simpler forecasters. */
@NullMarked
package dev.gemel.twin.backtest;

import org.jspecify.annotations.NullMarked;
