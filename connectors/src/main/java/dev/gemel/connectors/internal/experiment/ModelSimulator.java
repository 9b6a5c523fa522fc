package dev.gemel.connectors.internal.experiment;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.des.flow.Teams;
import dev.gemel.twin.forecast.Plannable;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A model file in the state of a snapshot. Its variants are what-ifs. */
public final class ModelSimulator implements Simulator {
  private static final Pattern SERVERS = Pattern.compile("stations\\.(.+)\\.servers");
  private static final Pattern TEAM_SERVERS =
      Pattern.compile("stations\\..+\\.teams\\..+\\.servers");
  private static final int MAX_KEPT = 128;

  private final ModelFile file;
  private final Snapshot snapshot;
  private final double horizon;
  private final double warmup;
  private final List<String> common;
  private final Map<List<String>, Plannable> prepared = new ConcurrentHashMap<>();

  /** The {@code common} settings hold in every variant. */
  public ModelSimulator(
      ModelFile file, Snapshot snapshot, double horizon, double warmup, List<String> common) {
    this.file = file;
    this.snapshot = snapshot;
    this.horizon = horizon;
    this.warmup = warmup;
    this.common = List.copyOf(common);
  }

  public Snapshot snapshot() {
    return snapshot;
  }

  public double horizon() {
    return horizon;
  }

  /** The model with the settings that hold in every variant. */
  public Model model() {
    return whatIf(List.of()).model();
  }

  @Override
  public Scenario scenario(Variant variant) {
    if (variant.plan().isEmpty() && variant.period() == 0) {
      return prepare(variant.settings()).asItIs();
    }
    Map<String, List<Integer>> servers = new LinkedHashMap<>();
    List<String> settings = new ArrayList<>(variant.settings());
    variant
        .plan()
        .forEach(
            (path, counts) -> {
              Matcher station = SERVERS.matcher(path);
              if (station.matches() && file.model().stationNames().contains(station.group(1))) {
                servers.put(station.group(1), counts);
                // So that learned servers are not drawn in vain. Units must fit.
                boolean units =
                    file.model()
                            .stations()
                            .get(file.model().stationNames().indexOf(station.group(1)))
                            .rules()
                            .units()
                        != null;
                settings.add(path + "=" + (units ? Servers.MOST : 1));
              } else if (TEAM_SERVERS.matcher(path).matches()) {
                servers.put(path.substring("stations.".length(), path.lastIndexOf('.')), counts);
                settings.add(path + "=" + Servers.MOST / Teams.MAX_TEAMS);
              } else {
                settings.add(path + "=" + counts.get(0));
                if (counts.size() > 1) {
                  whatIf(settings);
                  throw new BadInputException(
                      "only a station's or a team's servers can change by period, not "
                          + quote(path)
                          + "; make the period as long as the window");
                }
              }
            });
    return prepare(settings).planned(servers, variant.period());
  }

  /** Whether the model takes this setting. */
  boolean allows(String setting) {
    try {
      whatIf(List.of(setting));
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  /** A setting that the model must take. */
  void require(String setting) {
    whatIf(List.of(setting));
  }

  private Plannable prepare(List<String> settings) {
    Plannable known = prepared.get(settings);
    if (known == null) {
      WhatIf change = whatIf(settings);
      Snapshot changed = snapshot.whatIf(change);
      if (snapshot.isBlank()) {
        changed
            .model()
            .learnedInputs()
            .forEach(
                (name, input) -> {
                  if (!input.informed()) {
                    throw new BadInputException(
                        name
                            + " is 'learn', but there are no data; name a log after the model, or"
                            + " give it a value or a prior");
                  }
                });
      }
      known = changed.prepare(horizon, warmup);
      if (prepared.size() >= MAX_KEPT) {
        prepared.clear();
      }
      prepared.put(List.copyOf(settings), known);
    }
    return known;
  }

  private WhatIf whatIf(List<String> own) {
    List<Setting> settings =
        Stream.concat(common.stream(), own.stream()).map(Setting::parse).toList();
    try {
      return file.with(settings, snapshot.at());
    } catch (BadInputException e) {
      String message = requireNonNull(e.getMessage());
      if (!message.contains("unknown key") && !message.contains("the model has no")) {
        throw e;
      }
      throw new BadInputException(
          message + "\nthe model's values are at: " + String.join(", ", file.paths()));
    }
  }
}
