package dev.gemel.twin.internal.watch;

/**
 * An alert that fired or cleared.
 *
 * @param subject the rule's name, the input or the metric
 * @param at in microseconds, by the twin's clock
 */
public record Alert(AlertKind kind, String subject, boolean firing, long at, String message) {}
