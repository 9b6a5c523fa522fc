package dev.gemel.benchmarks;

import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.experiment.Runs;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Prints how much a one-hour forecast varies between seeds, with stratified draws of the inputs and
 * with twice as many independent ones. Its arguments are a model, a time and logs.
 */
public final class PrecisionBenchmark {
  private static final int SEEDS = 300;
  private static final int RUNS = 200;
  private static final List<String> METRICS = List.of(".arrivals", ".abandoned", ".mean_wait");

  private PrecisionBenchmark() {}

  public static void main(String[] args) {
    ModelFile file = ModelFile.read(Path.of(args[0]), System.err::println);
    Instant at = Timestamp.parse(args[1]).in(file.model().zone());
    Twin twin = new Twin(file.model());
    LogReader.read(
            Stream.of(args).skip(2).map(Path::of).toList(),
            file.model().zone(),
            System.err::println)
        .events()
        .stream()
        .filter(event -> event.time() <= Event.micros(at))
        .forEach(twin::offer);
    Snapshot snapshot = twin.snapshot(at);
    Lab lab = new Setup(file, twin, at, 3600, 0, List.of()).lab();
    List<Forecast> stratified =
        IntStream.range(0, SEEDS)
            .mapToObj(seed -> snapshot.forecast(new Request(3600, RUNS, seed)))
            .toList();
    List<Runs> independent =
        IntStream.range(0, SEEDS).mapToObj(seed -> lab.seed(seed).predict(2 * RUNS)).toList();
    System.out.println(
        "variance with "
            + RUNS
            + " stratified runs over that with "
            + 2 * RUNS
            + " others: mean, 5%, 50%, 95%");
    for (String key : METRICS) {
      String metric = file.model().stationNames().get(0) + key;
      System.out.printf("%-20s", metric);
      for (ToDoubleFunction<Draws> statistic :
          List.<ToDoubleFunction<Draws>>of(
              Draws::mean,
              it -> it.quantile(0.05),
              it -> it.quantile(0.5),
              it -> it.quantile(0.95))) {
        double own =
            new Draws(
                    stratified.stream()
                        .map(it -> it.metric(metric).draws())
                        .mapToDouble(statistic)
                        .toArray())
                .variance();
        double other =
            new Draws(
                    independent.stream()
                        .map(it -> it.draws(metric))
                        .mapToDouble(statistic)
                        .toArray())
                .variance();
        System.out.printf(Locale.ROOT, " %5.2f", own / other);
      }
      System.out.println();
    }
  }
}
