package dev.gemel.twin.internal.program;

import dev.gemel.inference.fit.Doubt;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.model.Program;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import java.util.List;
import java.util.Map;

/** What is known of a {@link Program} at one moment. Immutable. */
public interface ProgramPosterior {
  /** The name under which the state variables stand among the inputs. */
  String STATE = "state";

  /** The posterior of each input that is a distribution. */
  Map<String, Doubt> durations();

  /** Draws of each state variable. */
  Map<String, Draws> state();

  /** How many readings the state rests on. */
  long readings();

  List<String> warnings();

  /** Runs of so many seconds, under the settings of this variant of the program. */
  Scenario scenario(Program variant, double horizon);

  /** What a trial draws from the posterior, by name, to attribute variance to. */
  Map<String, double[]> features(Trial trial);
}
