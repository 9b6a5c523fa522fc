package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.decode.DecodingContext;
import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.decode.RecordReader;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.BrokerException;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.kafka.TopicSample;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.connectors.model.ModelChoice;
import dev.gemel.connectors.model.ModelDraft;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.SensorDraft;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.discovery.LogSurvey;
import dev.gemel.twin.internal.discovery.SensorSurvey;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel init}. */
@Command(
    name = "init",
    description = "Print a model file for a log or a topic.",
    footer = "%nExample: gemel init orders.xes.gz > orders.yaml")
final class InitCommand implements Runnable {
  private static final int SAMPLED_RECORDS = 200_000;

  @Parameters(
      paramLabel = "LOG",
      description = "Events or visits, as CSV, xlsx, JSON or XES; - for standard input.")
  private List<Path> logs = new ArrayList<>();

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The zone of calendars and of times without an offset (default: UTC).")
  private ZoneId zone = ZoneOffset.UTC;

  @Option(
      names = "--map",
      paramLabel = "KEY=VALUE",
      description =
          "Say which column is which, like station=machine: entity, station, class, server, date,"
              + " and arrived, started and ended, or time and type. Any other key under 'log' in a"
              + " model works too.")
  private Map<String, String> mapping = new LinkedHashMap<>();

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "Draft from the latest records of this Kafka topic, in place of a log.")
  private @Nullable String topic;

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "The broker that has the topic.")
  private @Nullable String brokers;

  @Mixin private ClientOptions client = new ClientOptions();
  @Mixin private RegistryOption registry = new RegistryOption();
  @Mixin private FileOptions files = new FileOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Map<String, String> keys = new LinkedHashMap<>();
    mapping.forEach(
        (key, value) ->
            keys.put(key, value.matches("[\\[{\"'].*") ? value : ModelDraft.quoted(value)));
    files.dates().ifPresent(style -> keys.put("dates", style));
    LogLayout layout = ModelFile.layout(String.join("\n", lines(keys)), "--map");
    if (logs.isEmpty() == (topic == null)) {
      throw new BadInputException("name a LOG, or else a topic with --topic and --kafka");
    }
    LogLayout open = layout.with(layout.extras().withAllOthers(true));
    Log log = topic == null ? files.readLog(logs, zone, open, output) : sample(topic, open);
    output.skipped(log.unreadable(), log.reasons());
    if (topic != null) {
      // No column of a topic is guessed, so the model must name them.
      log.quality()
          .columns()
          .forEach((field, column) -> keys.putIfAbsent(field, ModelDraft.quoted(column)));
    }
    String name =
        topic != null
            ? topic.replaceFirst("\\.events$", "")
            : String.valueOf(logs.get(0).getFileName()).replaceFirst("(\\.\\w{1,5})+$", "");
    List<String> notes =
        List.of(
            "Drafted by gemel init: the structure is what the log shows, and the numbers are left"
                + " to be learned.",
            log.quality().summary().get(0));
    ModelChoice.Draft draft =
        SensorSurvey.suits(log.inOrder())
            ? new ModelChoice.Draft(SensorDraft.of(name, zone, log, keys, notes), List.of())
            : ofEntities(name, log, keys, notes);
    draft.warnings().forEach(output::warn);
    output.result(
        () ->
            ResultJson.addTexts(
                ResultJson.addTexts(
                    ResultJson.object().put("model", draft.text()),
                    "quality",
                    log.quality().summary()),
                "warnings",
                draft.warnings()),
        draft::text);
  }

  private Log sample(String name, LogLayout layout) {
    List<RawRecord> records =
        TopicSample.latest(new Topic(client.cluster(brokers, output), name), SAMPLED_RECORDS);
    if (records.isEmpty()) {
      throw new BadInputException(
          "the topic " + name + " has no records; draft from it once it has");
    }
    String sample = "the sample of " + name;
    try (Table table =
        Table.of(
            sample,
            RecordReader.rows(
                layout.rules(null),
                DecodingContext.inMemory(registry.client(client, false, output)),
                records))) {
      return FileOptions.reviewed(
          LogReader.read(table, sample, zone, layout, output::warn), output);
    } catch (CancellationException e) {
      throw new BrokerException(String.valueOf(e.getMessage()));
    }
  }

  private ModelChoice.Draft ofEntities(
      String name, Log log, Map<String, String> keys, List<String> notes) {
    LogSurvey first = new LogSurvey(log.inOrder(), zone);
    Map<String, String> columns = log.quality().columns();
    boolean machines =
        first.queuesAtServers() && columns.containsKey("station") && !keys.containsKey("station");
    List<String> markers = machines || keys.containsKey("skip") ? List.of() : first.markers();
    boolean classless =
        first.hasTooManyClasses()
            || (first.hasThinClasses()
                && columns.containsKey("class")
                && !keys.containsKey("class"));
    if (machines) {
      keys.put(
          "station",
          ModelDraft.quoted(columns.getOrDefault("server", "server"))
              + "   # work queues for a named machine, so those are the stations");
    }
    if (classless) {
      keys.put(
          "class",
          "none   # "
              + quote(columns.getOrDefault("class", "class"))
              + " has too many values for so few cases");
    }
    if (!markers.isEmpty()) {
      keys.put(
          "skip",
          markers.stream()
                  .map(step -> "{station: " + ModelDraft.quoted(step) + "}")
                  .collect(Collectors.joining(", ", "[", "]"))
              + "   # steps that take no time, and only mark a case's ends");
    }
    Function<Boolean, Iterable<Event>> revised =
        merged ->
            () ->
                StreamSupport.stream(log.inOrder().spliterator(), false)
                    .filter(event -> !markers.contains(event.station()))
                    .map(
                        event ->
                            event.with(
                                machines ? event.server() : event.station(),
                                merged ? "" : event.source()))
                    .iterator();
    Iterable<Event> events = revised.apply(classless);
    LogSurvey survey =
        machines || !markers.isEmpty() || classless ? new LogSurvey(events, zone) : first;
    ModelChoice choice =
        new ModelChoice(
            name,
            zone,
            new ModelChoice.Reading(lines(keys), survey, events),
            log.quality().logsQueues(),
            notes);
    return choice.choose(() -> merged(keys, revised.apply(true)));
  }

  /** The log without its classes, unless the user has asked for them. */
  private Optional<ModelChoice.Reading> merged(Map<String, String> keys, Iterable<Event> events) {
    Map<String, String> without = new LinkedHashMap<>(keys);
    return without.putIfAbsent("class", "none   # the classes are taken as one") == null
        ? Optional.of(new ModelChoice.Reading(lines(without), new LogSurvey(events, zone), events))
        : Optional.empty();
  }

  private static List<String> lines(Map<String, String> keys) {
    return keys.entrySet().stream().map(key -> key.getKey() + ": " + key.getValue()).toList();
  }
}
