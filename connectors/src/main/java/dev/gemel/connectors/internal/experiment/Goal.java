package dev.gemel.connectors.internal.experiment;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.model.Conditions;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.experiment.Optimizer;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What {@code optimize} is asked for, as it was written.
 *
 * @param targets like {@code agents.service_level>=0.8}
 * @param vary like {@code stations.agents.servers=1..20}, with a price after {@code @}; none for
 *     the servers of the stations that the targets name
 * @param period in seconds; 0 for an hour, or the whole window if that is over a day or more than
 *     servers vary
 * @param replications 0 for the usual number
 */
public record Goal(
    List<String> targets, List<String> vary, double confidence, double period, int replications) {
  private static final Pattern VARIABLE =
      Pattern.compile(
          "([^=]{1,400}?)\\h*=\\h*(\\d{1,9})\\h*\\.\\.\\h*(\\d{1,9})(?:\\h*@\\h*(\\d{1,12}(?:\\.\\d{1,12})?))?");
  private static final int DEFAULT_MAX = 1000;

  static List<Condition> conditions(List<String> targets, Model model) {
    List<Condition> conditions = targets.stream().map(Conditions::parse).toList();
    for (Condition condition : conditions) {
      if (condition.metric().endsWith(".service_level")
          && Forecast.metricNames(model).stream()
              .noneMatch(name -> name.endsWith(".service_level"))) {
        throw new BadInputException(
            "no station has a service level; give the wait that counts as in time, like stations."
                + model.stationNames().get(0)
                + ".service_level=20s, as a setting or in the model");
      }
    }
    return conditions;
  }

  /** The ranges and the prices, in words. */
  public List<String> assumptions() {
    return vary.isEmpty()
        ? List.of("There may be from 1 to " + DEFAULT_MAX + " servers, and each costs 1 an hour.")
        : vary.stream()
            .map(text -> VARIABLE.matcher(text.strip()))
            .filter(Matcher::matches)
            .map(
                it ->
                    it.group(1)
                        + " may be from "
                        + it.group(2)
                        + " to "
                        + it.group(3)
                        + (it.group(1).startsWith("rules.")
                            ? ", and each server on duty costs 1 an hour."
                            : ", and each costs "
                                + requireNonNullElse(it.group(4), "1")
                                + " an hour."))
            .toList();
  }

  public Optimizer in(Lab lab, ModelSimulator simulator) {
    Model model = simulator.model();
    List<Condition> conditions = conditions(targets, model);
    boolean hourly =
        simulator.horizon() <= 86_400
            && vary.stream().allMatch(text -> text.matches("stations\\..+\\.servers\\h*=.*"));
    Optimizer optimizer =
        lab.optimize(conditions.toArray(Condition[]::new))
            .confidence(confidence)
            .periods(
                period > 0 ? period : hourly ? 3600 : simulator.horizon(), simulator.horizon());
    if (replications != 0) {
      optimizer.replications(replications);
    }
    for (String text : vary) {
      Matcher variable = VARIABLE.matcher(text.strip());
      if (!variable.matches()) {
        throw new BadInputException(
            quote(text)
                + " is not PATH=LOW..HIGH in whole numbers; write it like"
                + " stations.agents.servers=1..20, or with a price as 1..20@35");
      }
      optimizer.vary(
          variable.group(1),
          Integer.parseInt(variable.group(2)),
          Integer.parseInt(variable.group(3)),
          variable.group(4) == null ? 1 : Double.parseDouble(variable.group(4)));
    }
    if (vary.isEmpty()) {
      List<StationSpec> named =
          model.stations().stream()
              .filter(
                  station ->
                      conditions.stream()
                          .anyMatch(
                              condition -> condition.metric().startsWith(station.name() + ".")))
              .toList();
      (named.isEmpty()
              ? model.stations().stream().filter(station -> !station.isUnlimited())
              : named.stream())
          .flatMap(
              station ->
                  station.givenTeams().isEmpty()
                      ? Stream.of(station.name())
                      : station.givenTeams().stream()
                          .map(team -> station.name() + ".teams." + team.name()))
          .forEach(owner -> optimizer.vary("stations." + owner + ".servers", 1, DEFAULT_MAX, 1));
    }
    return optimizer;
  }

  /** The settings that put a plan into a forecast. Its first period covers any warm-up too. */
  public static List<String> settings(Optimum optimum, double warmup) {
    return optimum.plan().entrySet().stream()
        .flatMap(
            each -> settings(each.getKey(), each.getValue(), optimum.period(), warmup).stream())
        .toList();
  }

  private static List<String> settings(
      String path, List<Integer> counts, double period, double warmup) {
    return IntStream.range(0, counts.size())
        .filter(i -> i == 0 || !counts.get(i).equals(counts.get(i - 1)))
        .mapToObj(
            i ->
                path
                    + "="
                    + counts.get(i)
                    + (i == 0
                        ? ""
                        : "@"
                            + BigDecimal.valueOf(warmup + i * period)
                                .stripTrailingZeros()
                                .toPlainString()
                            + "s"))
        .toList();
  }
}
