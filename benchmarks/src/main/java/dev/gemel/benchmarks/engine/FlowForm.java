package dev.gemel.benchmarks.engine;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.flow.Arrivals;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.Totals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The general flow engine, on the network that a model file would give. */
final class FlowForm {
  private final FlowNetwork network;

  FlowForm(Shop shop) {
    List<Source> sources = new ArrayList<>();
    List<Map<Integer, Durations>> services =
        Stream.<Map<Integer, Durations>>generate(TreeMap::new)
            .limit(shop.servers().length)
            .toList();
    for (int type = 0; type < shop.routes().length; type++) {
      int[] route = shop.routes()[type];
      sources.add(
          new Source(
              "type" + type,
              Arrivals.of(Family.EXPONENTIAL.of(shop.gap() / shop.share(type))),
              0,
              Routes.to(route[0]),
              null,
              shop.isOneQueue() ? List.of() : Arrays.stream(route).boxed().toList()));
      for (int step = 0; step < route.length; step++) {
        double mean = shop.means()[type][step];
        services
            .get(route[step])
            .put(
                type,
                Durations.of(
                    shop.phases() == 1
                        ? Family.EXPONENTIAL.of(mean)
                        : Family.ERLANG.of(shop.phases(), mean)));
      }
    }
    network =
        new FlowNetwork(
            sources,
            IntStream.range(0, services.size())
                .mapToObj(
                    i ->
                        new Station(
                                "station" + i,
                                Schedule.constant(shop.servers()[i]),
                                services.get(i).values().iterator().next(),
                                Routes.to(Routes.EXIT))
                            .with(Phase.SERVICE, new ByClass<>(null, services.get(i))))
                .toList());
  }

  Outcome run(double horizon, long seed) {
    FlowRun run = new FlowRun(network, seed);
    run.runUntil(horizon);
    Totals all =
        IntStream.range(0, network.stations().size())
            .mapToObj(run::totals)
            .reduce(Totals::with)
            .orElseThrow();
    return new Outcome(
        all.waited() / (double) all.leftQueue(),
        all.queueTime() / horizon,
        all.busyTime() / horizon);
  }
}
