package dev.gemel.twin.study;

import java.util.List;

/**
 * A simulation written in Java, with named inputs and outputs. Runs go on side by side, so keep
 * their state in local variables.
 */
public interface JavaModel {
  List<Input> inputs();

  List<String> outputs();

  /** Simulates once, and gives each output its value. All that is random must come from the run. */
  void run(Run run);
}
