package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.worker.Worker;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.study.JavaModel;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gemel worker}. */
@Command(
    name = "worker",
    description = "Make runs for experiments that were started with --workers.",
    footer = "%nExample: gemel worker --kafka localhost:9092")
final class WorkerCommand implements Runnable {
  @Option(
      names = "--kafka",
      order = 1,
      required = true,
      paramLabel = "HOST:PORT",
      description = "A broker.")
  private String brokers = "";

  @Option(
      names = "--pool",
      order = 2,
      paramLabel = "NAME",
      description = "The workers of one pool share its experiments (default: gemel).")
  private String pool = "gemel";

  @Option(
      names = "--model",
      order = 3,
      paramLabel = "CLASS",
      description = "Also run this Java model, which must be on the class path.")
  private List<String> models = new ArrayList<>();

  @Option(
      names = "--threads",
      order = 4,
      paramLabel = "N",
      description = "How many runs at a time (default: all cores).")
  private int threads = Request.allCores();

  @Mixin private ClientOptions client = new ClientOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    int checked = new Request(1, 0, 1, 0, threads).threads();
    List<JavaModel> loaded = models.stream().map(WorkerCommand::load).toList();
    try (Services services = new Services(output)) {
      Worker worker =
          services.start(
              () -> new Worker(client.pool(brokers, pool, output), checked, loaded, output::note));
      if (worker.awaitRunning()) {
        output.result(
            () -> ResultJson.object().put("pool", pool).put("kafka", brokers),
            () -> "ready for the experiments of the pool " + pool + " at " + brokers);
      }
      worker.awaitEnd();
    }
  }

  private static JavaModel load(String name) {
    try {
      return Class.forName(name).asSubclass(JavaModel.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new BadInputException(
          "--model: "
              + quote(name)
              + " is no public JavaModel with a constructor of no arguments on the class path; run"
              + " java -cp gemel.jar:YOURS.jar dev.gemel.app.Gemel worker");
    }
  }
}
