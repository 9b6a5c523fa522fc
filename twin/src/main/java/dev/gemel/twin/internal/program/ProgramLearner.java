package dev.gemel.twin.internal.program;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.model.Program;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Learns the durations and filters the state of a {@link Program}. Not thread-safe. */
public interface ProgramLearner {
  /** A program that can follow a stream. */
  interface Factory extends Program {
    ProgramLearner learner();
  }

  /** Takes all the observations of one instant. */
  void observe(List<Observation> instant);

  /** The posterior at a time up to which nothing more happened. No event may follow. */
  ProgramPosterior conclude(double at);

  /** The trace of the exception at which it stopped, if it has. */
  Optional<String> failure();

  ProgramLearner copy();

  Saved save();

  /** Restores saved state, perhaps of another program, and returns what starts afresh. */
  Set<String> restore(Saved saved);
}
