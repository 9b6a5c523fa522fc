package dev.gemel.app;

import dev.gemel.connectors.internal.decode.ExtraColumns;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Replay;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel replay}. */
@Command(
    name = "replay",
    description = "Send a log to a Kafka topic as events, in order of time.",
    footer = "%nExample: gemel replay calls.csv --kafka 127.0.0.1:9092 --topic desk.events")
final class ReplayCommand implements Callable<Integer> {
  @Parameters(
      arity = "1..*",
      paramLabel = "LOG",
      description = "Events or visits, as CSV, xlsx, JSON or XES; - for standard input.")
  private List<Path> logs = new ArrayList<>();

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "The broker, unless --kafka-config names it.")
  private @Nullable String brokers;

  @Option(
      names = "--topic",
      required = true,
      paramLabel = "TOPIC",
      description = "Created if it does not exist.")
  private String topicName = "";

  @Option(
      names = "--speed",
      paramLabel = "N",
      description = "Send N seconds of the log each second (default: no pauses).")
  private double speed = Double.POSITIVE_INFINITY;

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description =
          "The zone of times without an offset (default: they are sent as they are, and the twin's"
              + " model says).")
  private @Nullable ZoneId zone;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "Read the log as this model's log keys say.")
  private @Nullable Path model;

  @Mixin private SiteOption site = new SiteOption();
  @Mixin private ClientOptions client = new ClientOptions();
  @Mixin private FileOptions files = new FileOptions();
  @Mixin private Output output = new Output();

  @Override
  public Integer call() throws InterruptedException {
    if (!(speed > 0)) {
      throw new BadInputException("--speed: write a number above 0, like 60");
    }
    Topic topic = new Topic(client.cluster(brokers, output), topicName);
    ModelFile file = model == null ? null : ModelFile.load(model, output::warn);
    // Without a model, any other column may be an attribute.
    LogLayout layout =
        file == null
            ? site.layout(null).with(ExtraColumns.NONE.withAllOthers(false))
            : site.layout(file);
    Log log = files.readLog(logs, zone == null ? ZoneOffset.UTC : zone, layout, output);
    boolean local = zone == null && log.hasLocalTimes();
    if (local && log.hasAbsoluteTimes()) {
      throw new BadInputException(
          "some times of the log have an offset and some do not, so their order is unknown; name"
              + " the zone with --zone");
    }
    output.skipped(log.unreadable(), log.reasons());
    if (file == null && !log.quality().columns().isEmpty()) {
      output.warn(
          "the log's columns were guessed; if the twin's model has keys under 'log', give it with"
              + " --model");
    }
    if (topic.cluster().ensure(List.of(topic))) {
      output.note("created the topic " + topicName + ", so no twin reads it yet");
    }
    long sent = log.size();
    try (Sender sender = new Sender(topic)) {
      output.showing(
          "sending",
          sent,
          step -> {
            Replay.send(log.inOrder(), local, speed, sender.begin(site.name()), step);
            return sent;
          });
    }
    output.result(
        () ->
            ResultJson.object()
                .put("topic", topicName)
                .put("sent", sent)
                .put("rejected", log.unreadable()),
        () -> "sent " + sent + " events to " + topicName);
    return 0;
  }
}
