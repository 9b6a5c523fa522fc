package dev.gemel.twin.scenario;

import dev.gemel.des.kernel.Replications;
import java.util.List;
import java.util.stream.Stream;

/** Does the runs of an experiment, here or on other machines. */
@FunctionalInterface
public interface Runner {
  /**
   * The results of each job, in order. {@code progress} is called after each run, on any thread.
   */
  List<List<Result>> run(List<Job> jobs, Runnable progress);

  /** On threads of this process. */
  static Runner local(Simulator simulator, int threads) {
    return (jobs, progress) -> {
      // With many jobs, each thread takes whole ones, and sets up their scenarios too.
      boolean many = jobs.size() >= 4 * threads;
      Result[][] results = new Result[jobs.size()][];
      Replications.run(
          jobs.size(),
          many ? threads : 1,
          index -> {
            Job job = jobs.get(index);
            Scenario scenario = simulator.scenario(job.variant());
            results[index] = new Result[job.count()];
            Replications.run(
                job.count(),
                many ? 1 : threads,
                run -> {
                  results[index][run] = job.run(scenario, run);
                  progress.run();
                });
          });
      return Stream.of(results).map(List::of).toList();
    };
  }
}
