package dev.gemel.app;

import dev.gemel.connectors.internal.history.TwinFile;
import dev.gemel.connectors.internal.json.Detail;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.backtest.TwinHistory;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel learn}. */
@Command(
    name = "learn",
    description = "Learn from logs once, and store the twin for --twin.",
    footer = "%nExample: gemel learn model.yaml last-year.csv --save desk.twin")
final class LearnCommand implements Runnable {
  @Parameters(index = "0", paramLabel = "MODEL", description = "The model file.")
  private Path model = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "LOG",
      description = "Events or visits, as CSV, xlsx, JSON, Parquet or XES; - for standard input.")
  private List<Path> logs = new ArrayList<>();

  @Option(
      names = "--save",
      required = true,
      paramLabel = "FILE",
      description = "Where the twin goes. It may be the file of --twin.")
  private Path target = Path.of("");

  @Mixin private TwinOption stored = new TwinOption();
  @Mixin private SiteOption site = new SiteOption();
  @Mixin private FileOptions files = new FileOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    ModelFile file = ModelFile.load(model, output::warn);
    Values.requireWritable(
        "--save", target, "", null, Stream.concat(Stream.of(model), logs.stream()).toList());
    LogLearning learning = new LogLearning(file, logs, stored, site, files, output);
    Log log = learning.read();
    Twin twin = new Twin(file.model());
    TwinHistory history = learning.history(log).learn(twin);
    EventCounts counts = log.withUnreadable(twin.counts());
    output.account(counts);
    if (counts.accepted() == 0) {
      throw new BadInputException("the logs have no events; name one that has");
    }
    String name = file.model().name();
    if (counts.accepted() > TwinFile.MAX_EVENTS) {
      output.warn(
          "the file keeps the twin without its events, since there are over "
              + TwinFile.MAX_EVENTS
              + "; its forecasts are corrected by later logs alone");
      TwinFile.of(name, site.name(), twin.save()).write(target);
    } else {
      new TwinFile(name, site.name(), history).write(target);
    }
    Snapshot snapshot = twin.snapshot().warningOf(log.quality().warnings());
    snapshot.warnings().forEach(output::warn);
    output.result(
        () -> ResultJson.twin(snapshot, counts, Detail.FULL).put("file", target.toString()),
        () ->
            "wrote "
                + target
                + ": the twin of "
                + name
                + " at "
                + snapshot.at()
                + ", from "
                + counts.accepted()
                + " events");
  }
}
