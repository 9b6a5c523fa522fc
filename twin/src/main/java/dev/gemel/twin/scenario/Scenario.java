package dev.gemel.twin.scenario;

import java.util.List;
import java.util.Optional;

/** One variant of a model, ready to run. Thread-safe. */
public interface Scenario {
  List<String> metrics();

  /** Whether its inputs are drawn from a posterior. */
  boolean isUncertain();

  List<String> warnings();

  /** About how many events a run takes; 0 if that is not known. */
  double expectedEvents();

  /** Why an empty system is not a regeneration point; empty if it is one. */
  Optional<String> whyNotRegenerative();

  /** The value of each metric in one run. */
  Result run(Trial trial);

  /**
   * One metric in each slice of a run: all the sums, then the weights, then 1 for each slice that
   * ends in a regeneration.
   */
  Result run(Trial trial, Slicing slicing);
}
