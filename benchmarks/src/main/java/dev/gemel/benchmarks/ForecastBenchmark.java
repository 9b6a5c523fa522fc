package dev.gemel.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.Model;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * What a forecast costs beyond simulating its events, and learning beyond parsing, on one thread.
 * The system properties {@code model}, {@code logs} (with commas between) and {@code at} say which
 * forecast.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 1)
@org.openjdk.jmh.annotations.Measurement(iterations = 6, time = 1)
@Fork(2)
public class ForecastBenchmark {
  private static final Request REQUEST = new Request(3600, 0, 1000, 1, 1);

  private final Model model =
      ModelFile.read(Path.of(property("model")), System.err::println).model();
  private final Instant at = Timestamp.parse(property("at")).in(model.zone());
  private final List<Event> events =
      parsing().stream().filter(event -> event.time() <= Event.micros(at)).toList();
  private final Twin twin = learn(events);
  private final long forecastEvents = twin.snapshot(at).forecast(REQUEST).events();

  /** Over one second no input has a second step, so the network stays as it is for any time. */
  private final FlowNetwork steady = twin.snapshot(at).estimate(1);

  /** All that a request for a forecast causes: the snapshot, the draws, the runs and the JSON. */
  @Benchmark
  public String forecast() {
    return ResultJson.forecast(twin.snapshot(at).forecast(REQUEST), false).toString();
  }

  /** As many events, in one long run of the same system with its inputs held at their estimates. */
  @Benchmark
  public long bareEvents() {
    FlowRun run = new FlowRun(steady, 1);
    for (int hours = 1; run.events() < forecastEvents; hours++) {
      run.runUntil(3600.0 * hours);
    }
    return run.events();
  }

  /** Only reading the logs. */
  @Benchmark
  public final List<Event> parsing() {
    return LogReader.read(
            Stream.of(property("logs").split(",", -1)).map(Path::of).toList(),
            model.zone(),
            System.err::println)
        .events();
  }

  /** Reading the logs, and mirroring and learning all of them. */
  @Benchmark
  public Twin learning() {
    return learn(parsing());
  }

  private Twin learn(List<Event> log) {
    Twin learner = new Twin(model);
    log.forEach(learner::offer);
    return learner;
  }

  private static String property(String name) {
    return requireNonNull(System.getProperty(name), "set -D" + name);
  }
}
