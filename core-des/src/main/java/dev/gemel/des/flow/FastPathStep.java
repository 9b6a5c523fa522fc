package dev.gemel.des.flow;

import org.jspecify.annotations.Nullable;

/**
 * All that the {@link FastPath} way needs of one class at one station, a single step away.
 *
 * @param exit where all of the class go next, or {@link #UNDECIDED}
 */
record FastPathStep(
    TotalsAccumulator ledger,
    DurationStream service,
    @Nullable DurationStream patience,
    double answerWithin,
    int exit) {
  static final int UNDECIDED = -2;
}
