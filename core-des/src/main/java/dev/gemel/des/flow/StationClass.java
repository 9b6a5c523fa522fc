package dev.gemel.des.flow;

import org.jspecify.annotations.Nullable;

/**
 * What every visit of one class to one station needs, gathered so that one look-up finds it.
 *
 * @param target where the whole class goes next, or {@link #VARIES}
 */
record StationClass(
    TotalsAccumulator totals,
    DurationStream service,
    @Nullable DurationStream patience,
    double answerWithin,
    int target) {
  static final int VARIES = -2;
}
