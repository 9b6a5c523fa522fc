package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.model.ModelChoice;
import dev.gemel.connectors.model.ModelDraft;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.SensorDraft;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.discovery.LogSurvey;
import dev.gemel.twin.internal.discovery.SensorSurvey;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel init}. */
@Command(
    name = "init",
    description = "Print a model file for a log.",
    footer = "%nExample: gemel init orders.xes.gz > orders.yaml")
final class InitCommand implements Runnable {
  @Parameters(
      arity = "1..*",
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
    Log log = files.readLog(logs, zone, layout.with(layout.extras().withAllOthers(true)), output);
    output.skipped(log.unreadable(), log.reasons());
    String name = String.valueOf(logs.get(0).getFileName()).replaceFirst("(\\.\\w{1,5})+$", "");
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
