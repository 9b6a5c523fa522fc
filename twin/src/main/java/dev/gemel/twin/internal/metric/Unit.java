package dev.gemel.twin.internal.metric;

/** The unit of a metric or an input. */
public enum Unit {
  COUNT,
  SECONDS,
  /** From 0 to 1. */
  SHARE
}
