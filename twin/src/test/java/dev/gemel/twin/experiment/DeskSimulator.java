package dev.gemel.twin.experiment;

import static dev.gemel.twin.Plants.at;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.station;

import dev.gemel.des.flow.Rules;
import dev.gemel.twin.Twin;
import dev.gemel.twin.forecast.Plannable;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Timing;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.scenario.Variant;
import java.util.Map;

/**
 * One station that starts empty. Its settings are {@code servers}, {@code queue_limit}, {@code
 * service} (the mean of an exponential service) and {@code service_level}. A plan sets its servers.
 */
record DeskSimulator(Timing gaps, Timing service, int servers, double horizon, double warmup)
    implements Simulator {
  @Override
  public Scenario scenario(Variant variant) {
    Timing duration = service;
    int count = servers;
    Rules.Builder rules = Rules.builder().answerWithin(20);
    for (String setting : variant.settings()) {
      String[] parts = setting.split("=", 2);
      double value = Double.parseDouble(parts[1]);
      switch (parts[0]) {
        case "servers" -> count = (int) value;
        case "queue_limit" -> rules.queueLimit((int) value);
        case "service" -> duration = exponential(value);
        case "service_level" -> rules.answerWithin(value);
        default -> throw new IllegalArgumentException("unknown setting " + setting);
      }
    }
    Model model = model(gaps, station("desk", count, duration, Routing.EXIT).with(rules));
    Plannable desk = new Twin(model).snapshot(at(0)).prepare(horizon, warmup);
    return variant.plan().isEmpty()
        ? desk.asItIs()
        : desk.planned(Map.of("desk", variant.plan().get("servers")), variant.period());
  }
}
