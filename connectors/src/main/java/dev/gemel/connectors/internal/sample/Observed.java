package dev.gemel.connectors.internal.sample;

/**
 * One row's observation: a value if the ends are equal, otherwise an interval that may be open.
 *
 * @param row its index in the {@link Extract}
 * @param time when it began, in seconds since 1970; NaN if the table does not say
 */
record Observed(int row, double low, double high, double time) {}
