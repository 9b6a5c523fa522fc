package dev.gemel.twin.forecast;

import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.model;
import static dev.gemel.twin.Plants.station;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Visit;
import dev.gemel.des.kernel.Simulation;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.Twin;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** One M/M/2 queue as a model, as events and as processes, on the same random numbers. */
class ThreeFormsTest {
  private static final long SEED = 5;
  private static final double END = 20_000;

  private static RandomStream gaps() {
    return RandomStream.of(SEED, 0, 0);
  }

  private static RandomStream work() {
    return RandomStream.of(SEED, 2, 0, 0);
  }

  private static List<Double> asModel() {
    Model model = model(exponential(10), station("desk", 2, exponential(17), Routing.EXIT));
    FlowRun run = new FlowRun(new Twin(model).snapshot(Instant.EPOCH).estimate(END), SEED);
    Map<Long, Double> waits = new TreeMap<>();
    Consumer<Visit> note = visit -> waits.put(visit.entity(), visit.started() - visit.arrived());
    run.logVisits(note);
    run.runUntil(END);
    run.unfinishedVisits().forEach(note);
    return waits.values().stream().filter(wait -> !wait.isNaN()).toList();
  }

  private static final class AsEvents {
    final List<Double> waits = new ArrayList<>();
    private final Simulation clock = new Simulation();
    private final RandomStream gaps = gaps();
    private final RandomStream work = work();
    private final Deque<Double> queue = new ArrayDeque<>();
    private int idle = 2;

    AsEvents() {
      clock.schedule(gaps.exponential(10), this::arrive);
      clock.runUntil(END);
    }

    private void arrive() {
      clock.schedule(gaps.exponential(10), this::arrive);
      queue.add(clock.now());
      serve();
    }

    private void serve() {
      if (idle > 0 && !queue.isEmpty()) {
        idle--;
        waits.add(clock.now() - queue.remove());
        clock.schedule(
            work.exponential(17),
            () -> {
              idle++;
              serve();
            });
      }
    }
  }

  private static List<Double> asProcesses() {
    try (Environment env = new Environment()) {
      RandomStream gaps = gaps();
      RandomStream work = work();
      Resource servers = new Resource(env, "servers", 2);
      servers.waits().keepHistory();
      env.start(
          () -> {
            while (true) {
              env.hold(gaps.exponential(10));
              env.start(() -> servers.use(work.exponential(17)));
            }
          });
      env.runUntil(END);
      return Arrays.stream(servers.waits().history().values()).boxed().toList();
    }
  }

  @Test
  void allThreeGiveTheSameWaits() {
    List<Double> waits = asModel();
    assertThat(waits).hasSizeGreaterThan(1800).anyMatch(wait -> wait > 60);
    assertThat(new AsEvents().waits).isEqualTo(waits);
    assertThat(asProcesses()).isEqualTo(waits);
  }
}
