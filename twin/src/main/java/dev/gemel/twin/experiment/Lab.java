package dev.gemel.twin.experiment;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Runner;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs experiments on one model. Results depend on the seed alone, not on threads. Immutable. */
public final class Lab {
  private static final double MAX_EVENTS = 2e11;
  private static final double MAX_VALUES = 5e7;

  final long seed;
  final int threads;
  final Progress progress;
  private final Simulator simulator;
  private final @Nullable Runner remote;

  /** Receives progress reports, on any thread. */
  public interface Progress {
    Progress IGNORED = (stage, steps) -> () -> {};

    /** Begins a stage, and returns a callback to run after each of its steps. */
    Runnable begin(String stage, long steps);
  }

  /** With seed 1, on all cores. */
  public Lab(Simulator simulator) {
    this(simulator, null, 1, Request.allCores(), Progress.IGNORED);
  }

  private Lab(
      Simulator simulator, @Nullable Runner remote, long seed, int threads, Progress progress) {
    this.simulator = simulator;
    this.remote = remote;
    this.seed = seed;
    this.threads = threads;
    this.progress = progress;
  }

  public Lab seed(long number) {
    return new Lab(simulator, remote, number, threads, progress);
  }

  public Lab threads(int count) {
    return new Lab(
        simulator, remote, seed, ExperimentChecks.within("threads", count, 1, 256), progress);
  }

  /** Delegates the runs, for example to workers. */
  public Lab on(Runner runner) {
    return new Lab(simulator, runner, seed, threads, progress);
  }

  public Lab telling(Progress listener) {
    return new Lab(simulator, remote, seed, threads, listener);
  }

  /** Runs under the posterior, after settings like {@code reorder_point=20}. */
  public Runs predict(int replications, String... settings) {
    int count = ExperimentChecks.replications(replications, 1);
    return posteriorRuns("simulating", Variant.of(List.of(settings)), seed, count);
  }

  /** Estimates the mean of a metric. */
  public Analyzer analyze(String metric) {
    return new Analyzer(this, metric);
  }

  /** Finds the scenario with the least mean of a metric. */
  public Comparer minimize(String metric) {
    return new Comparer(this, metric, false);
  }

  public Comparer maximize(String metric) {
    return new Comparer(this, metric, true);
  }

  /** Finds the cheapest plan under which all the targets hold. */
  public Optimizer optimize(Condition... targets) {
    return new Optimizer(this, List.of(targets));
  }

  /** Learns how a metric depends on some inputs. */
  public Explorer explore(String metric) {
    return new Explorer(this, metric);
  }

  Scenario scenario(Variant variant) {
    return simulator.scenario(variant);
  }

  /** A seed for one stage of an experiment, which shares no random numbers with the others. */
  @Internal
  public long seedOf(int stage) {
    return RandomStream.derive(seed, -1L - stage);
  }

  /** Runs in groups that share a posterior draw, so that their variance can be decomposed. */
  Runs posteriorRuns(String stage, Variant variant, long runSeed, int count) {
    Scenario scenario = scenario(variant);
    Trial.Sampling sampling = Trial.Sampling.of(scenario.isUncertain(), false);
    Job job = new Job(variant, runSeed, sampling, 0, count, null);
    return new Runs(scenario, sampling, run(stage, List.of(job)).get(0));
  }

  /** Runs that each have their own posterior draw, and give all metrics. */
  static Job independentRuns(Variant variant, long seed, int count) {
    return new Job(variant, seed, Trial.Sampling.INDEPENDENT, 0, count, null);
  }

  @Internal
  public List<List<Result>> run(String stage, List<Job> jobs) {
    long runs = jobs.stream().mapToLong(Job::count).sum();
    if (!jobs.isEmpty()) {
      Scenario first = scenario(jobs.get(0).variant());
      double limit =
          Math.min(MAX_EVENTS / first.expectedEvents(), MAX_VALUES / first.metrics().size());
      if (runs > limit) {
        throw new BadInputException(
            "this would take "
                + runs
                + " runs at once, and the limit for this model is "
                + (long) limit
                + "; shorten the time, or ask for fewer");
      }
    }
    return (remote == null ? Runner.local(simulator, threads) : remote)
        .run(jobs, progress.begin(stage, runs));
  }
}
