package dev.gemel.connectors.model;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.log.Log;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.internal.discovery.SensedStation;
import dev.gemel.twin.internal.discovery.SensorSurvey;
import dev.gemel.twin.internal.discovery.SeriesSurvey;
import dev.gemel.twin.model.ReportedState;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StateMap;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a model for a log of machine states, counts or levels. */
@Internal
public final class SensorDraft {
  private static final double SHORT_STOP = 120;
  private static final int MANY_STOPS = 10;

  /** A state that takes less of the time than this is taken as absent. */
  private static final double NOTABLE = 0.005;

  private final SensorSurvey survey;
  private final ModelDraft draft;
  private final List<String> feed = new ArrayList<>();
  private final StateMap words;

  /** Signals whose columns name no station. In a line they are taken as the first station's. */
  private final Set<String> loose = new LinkedHashSet<>();

  private SensorDraft(SensorSurvey survey, ModelDraft draft) {
    this.survey = survey;
    this.draft = draft;
    if (survey.hasRunningTotals()) {
      feed.add("counters: running   # they only rise");
    }
    words = states();
  }

  /** {@code given} are the user's keys under {@code log}. */
  public static String of(
      String name, ZoneId zone, Log log, Map<String, String> given, List<String> notes) {
    SensorMapping mapping = new SensorMapping(log, given);
    SensorDraft writer =
        new SensorDraft(new SensorSurvey(mapping.events), new ModelDraft(name, zone, notes));
    List<List<SensedStation>> lines = new ArrayList<>(writer.survey.lines(writer.words));
    if (lines.size() > 1 || lines.get(0).size() > 1) {
      lines.stream()
          .filter(line -> line.get(0).name.isEmpty())
          .forEach(line -> writer.loose.addAll(line.get(0).sensors.keySet()));
      lines.removeIf(line -> line.get(0).name.isEmpty());
    }
    if (!writer.loose.isEmpty()) {
      mapping.keys.computeIfPresent("sensors", (key, text) -> writer.withoutLoose(text));
    }
    writer.draft.section(
        "log",
        mapping.keys.entrySet().stream().map(key -> key.getKey() + ": " + key.getValue()).toList());
    writer.draft.section("events", writer.feed);
    writer.write(lines);
    return writer.draft.text();
  }

  private String withoutLoose(String mapped) {
    String text = mapped;
    for (String column : loose) {
      String pair = ModelDraft.quoted(column) + ": " + ModelDraft.quoted(column);
      text = text.replace(", " + pair, "").replace(pair + ", ", "");
    }
    return text
        + "; "
        + String.join(", ", loose).replaceAll("\\p{Cc}", " ")
        + " belong to no station, and are left out";
  }

  /** Gemel's own words, a standard's, or else guesses. */
  private StateMap states() {
    Predicate<StateMap> fits =
        map -> survey.words().stream().allMatch(word -> map.find(word).isPresent());
    if (fits.test(StateMap.USUAL)) {
      return StateMap.USUAL;
    } else if (fits.test(StateMap.MTCONNECT) || fits.test(StateMap.PACKML)) {
      boolean mtconnect = fits.test(StateMap.MTCONNECT);
      feed.add(
          "states: " + (mtconnect ? "mtconnect" : "packml") + "   # the words are that standard's");
      return mtconnect ? StateMap.MTCONNECT : StateMap.PACKML;
    }
    StateMap map = StateMap.USUAL;
    StringJoiner pairs =
        new StringJoiner(
            ", ", "states: {", "}   # guessed from the words and the counts; check them");
    for (String word : survey.words()) {
      if (StateMap.USUAL.find(word).isEmpty()) {
        map = map.with(word, survey.guess(word));
        pairs.add(ModelDraft.quoted(word) + ": " + survey.guess(word).label());
      }
    }
    feed.add(pairs.toString());
    return map;
  }

  private void write(List<List<SensedStation>> lines) {
    String metrics =
        lines.stream()
            .flatMap(List::stream)
            .flatMap(
                it ->
                    Stream.of(
                            it.sensors.containsKey(SensorNames.PRESENT) ? ".present" : "",
                            it.failures > 0 && it.machines.size() > 1 ? ".machines_down" : "")
                        .filter(key -> !key.isEmpty())
                        .map(
                            key ->
                                ModelDraft.quoted(
                                    (it.name.isEmpty() ? "station" : ModelDraft.nameFor(it.name))
                                        + key)))
            .collect(Collectors.joining(", "));
    if (!metrics.isEmpty()) {
      draft.line(0, "metrics: [" + metrics + "]", "levels at the end of a forecast");
    }
    draft.line(0, "sources:", "");
    lines.forEach(line -> source(line.get(0), lines.size() > 1));
    draft.line(0, "stations:", "");
    for (List<SensedStation> line : lines) {
      for (int i = 0; i < line.size(); i++) {
        station(line.get(i), i == 0 ? null : line.get(i - 1));
        if (i + 1 < line.size()) {
          draft.line(
              2,
              "to: " + key(line.get(i + 1)),
              line.get(i).spells.isEmpty()
                  ? "they count alike, so they are taken as a line in the log's order"
                  : "");
        }
      }
    }
  }

  private static String key(SensedStation station) {
    return ModelDraft.key(station.name, "station");
  }

  private double share(SensedStation station, ReportedState state) {
    return station.spells(state, words).sum()
        / Stream.of(ReportedState.values())
            .mapToDouble(any -> station.spells(any, words).sum())
            .sum();
  }

  private void source(SensedStation first, boolean several) {
    draft.line(
        1,
        (several
                ? ModelDraft.key("to " + first.name, "")
                : first.spells.isEmpty() ? "entities" : "parts")
            + ":",
        "");
    if (first.sensors.isEmpty() && first.spells.isEmpty()) {
      draft.line(2, "arrivals: none", "the log shows no work");
    } else if (share(first, ReportedState.STARVED) < NOTABLE
        && !first.sensors.containsKey(SensorNames.ARRIVALS)) {
      draft.line(2, "arrivals: unlimited", "its first station is never starved");
    } else {
      draft.line(2, "arrivals: learn", "");
    }
    draft.line(2, "to: " + key(first), "");
  }

  private void station(SensedStation station, @Nullable SensedStation before) {
    boolean running = survey.hasRunningTotals();
    double made = station.made(running);
    draft.line(1, key(station) + ":", made > 0 ? Math.round(made) + " parts" : "");
    servers(station);
    if (before != null
        && share(before, ReportedState.BLOCKED) + share(before, ReportedState.IDLE) >= NOTABLE) {
      SeriesSurvey waiting = station.sensors.get(SensorNames.WAITING);
      // The counters also take in the parts on its servers, and the one that is blocked before it.
      double places =
          waiting != null
              ? waiting.most()
              : survey.swing(before, station) - station.machines.size() - before.machines.size();
      draft.line(
          2,
          "queue_limit: " + (long) Math.max(0, Math.min(FlowRun.MAX_ENTITIES, places)),
          "the most that were between it and the station that it blocks");
    }
    List<String> signals =
        station.sensors.entrySet().stream()
            .filter(
                it ->
                    !SensorNames.ALL.contains(it.getKey())
                        && !SensorMapping.isCapacity(it.getKey())
                        && ModelKeys.isName(it.getKey()))
            .map(it -> ModelDraft.quoted(it.getKey()))
            .toList();
    if (!signals.isEmpty()) {
      draft.line(
          2, "signals: [" + String.join(", ", signals) + "]", "name them under a 'by', or as wear");
    }
    draft.line(
        2,
        station.sensors.isEmpty() && station.spells.isEmpty()
            ? "service: {constant: 1h}"
            : "service: learn",
        "");
    if (made > 0 && !station.spells.isEmpty()) {
      draft.line(
          2,
          "# ideal_cycle: "
              + DurationText.format(station.spells(ReportedState.RUNNING, words).sum() / made)
                  .replace(" ", ""),
          "its mean so far; the rated one gives OEE");
    }
    stops(station);
    if (station.sensors.containsKey(SensorNames.SCRAPPED)
        || station.sensors.keySet().containsAll(List.of(SensorNames.GOOD, SensorNames.COMPLETED))) {
      draft.line(2, "scrap: learn", "");
    }
  }

  private void servers(SensedStation station) {
    SeriesSurvey present = station.sensors.get(SensorNames.PRESENT);
    SeriesSurvey waiting = station.sensors.get(SensorNames.WAITING);
    OptionalDouble capacity =
        station.sensors.entrySet().stream()
            .filter(it -> SensorMapping.isCapacity(it.getKey()))
            .mapToDouble(it -> it.getValue().most())
            .max();
    if (capacity.isPresent()) {
      draft.line(
          2,
          "servers: "
              + (long)
                  Math.min(
                      Servers.MOST,
                      Math.max(
                          capacity.getAsDouble(),
                          present == null || waiting != null ? 0 : present.most())),
          "its capacity, or the most that it held");
      if (present != null && waiting == null) {
        draft.line(2, "queue_limit: 0", "");
      }
    } else if (!station.spells.isEmpty() || station.failures > 0 || station.machines.size() > 1) {
      draft.line(
          2,
          "servers: " + station.machines.size(),
          station.spells.isEmpty() && station.machines.contains("")
              ? "the readings do not show them; correct it"
              : station.spells.isEmpty() ? "those that the log names; there may be more" : "");
    } else if (present != null && waiting != null && waiting.most() > 0) {
      draft.line(
          2,
          "servers: " + (long) Math.max(1, present.most() - waiting.most()),
          "the most present less the most waiting");
    } else if (waiting == null
        && !station.sensors.containsKey(SensorNames.BUSY)
        && (present != null || station.sensors.containsKey(SensorNames.ARRIVALS))) {
      draft.line(
          2, "servers: unlimited", "the readings do not show them; give their number if some wait");
    } else {
      draft.line(2, "servers: 1", "the readings do not show them; correct it");
    }
  }

  private void stops(SensedStation station) {
    long stops = station.spells(ReportedState.DOWN, words).count();
    long brief =
        station.spells(ReportedState.DOWN, words).filter(length -> length < SHORT_STOP).count();
    // Short repairs alone are no kind of their own.
    boolean apart = brief >= MANY_STOPS && 2 * brief > stops && brief < stops;
    if (stops + station.failures > 0) {
      draft.line(
          2,
          "breakdowns: {up: learn, repair: learn"
              + (stops > 0 ? ", clock: " + (failsOnlyRunning() ? "running" : "calendar") : "")
              + "}",
          (station.failures + stops - (apart ? brief : 0)) + " failures");
    }
    if (apart) {
      draft.line(
          2, "short_stops: learn", brief + " stops under " + DurationText.format(SHORT_STOP));
    }
    if (share(station, ReportedState.CHANGEOVER) > 0) {
      draft.line(
          2,
          "setup: learn",
          station.spells(ReportedState.CHANGEOVER, words).count() + " changeovers");
    }
    if (share(station, ReportedState.PLANNED) > 0) {
      draft.line(
          2,
          "planned_stops: learn",
          Math.round(100 * share(station, ReportedState.PLANNED))
              + "% of the time; a calendar of servers is surer");
    }
  }

  private boolean failsOnlyRunning() {
    return survey.stations().stream()
        .flatMap(station -> station.transitions.stream())
        .noneMatch(
            change ->
                words.find(change.get(1)).orElse(null) == ReportedState.DOWN
                    && words
                        .find(change.get(0))
                        .filter(
                            EnumSet.of(
                                    ReportedState.STARVED,
                                    ReportedState.BLOCKED,
                                    ReportedState.IDLE)
                                ::contains)
                        .isPresent());
  }
}
