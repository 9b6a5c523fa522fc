package dev.gemel.twin.forecast;

import static dev.gemel.twin.Plants.CONSTANT_EXPONENTIAL;
import static dev.gemel.twin.Plants.at;
import static dev.gemel.twin.Plants.desk;
import static dev.gemel.twin.Plants.exponential;
import static dev.gemel.twin.Plants.log;
import static dev.gemel.twin.Plants.twin;
import static dev.gemel.twin.Plants.upTo;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.kernel.Replications;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Calibration with little data. Each world is a desk with its own rates, observed for about 30
 * arrivals; the 90% interval for a window four times as long should then hold the outcome in 90% of
 * the worlds, within 4.5 binomial standard errors. With 2,000 worlds that is 87 to 93%.
 */
@Tag("long")
class CoverageTest {
  private static final int WORLDS = 500 * Integer.getInteger("gemel.effort", 1);
  private static final double TOLERANCE = 4.5 * Math.sqrt(0.09 / WORLDS);
  private static final List<String> METRICS =
      List.of("arrivals", "completed", "mean_wait", "mean_queue", "utilization");

  /** The share of worlds whose outcome lies in the 90% interval, by metric. */
  private static Map<String, Double> coverage(Learned learn, boolean plugIn) {
    boolean[][] covered = new boolean[WORLDS][METRICS.size()];
    Replications.run(
        WORLDS, Request.allCores(), world -> judge(learn, plugIn, world, covered[world]));
    Map<String, Double> shares = new LinkedHashMap<>();
    for (String metric : METRICS) {
      int index = METRICS.indexOf(metric);
      shares.put(
          metric, Stream.of(covered).filter(world -> world[index]).count() / (double) WORLDS);
    }
    System.out.println(learn.families() + (plugIn ? ", plug-in: " : ", twin: ") + shares);
    return shares;
  }

  private static void judge(Learned learn, boolean plugIn, int world, boolean[] covered) {
    RandomStream random = RandomStream.of(5, world);
    double gap = 10 + 20 * random.uniform();
    Servers servers = new Servers.Fixed(2);
    Model truth =
        desk(
            exponential(gap),
            servers,
            exponential(2 * gap * (0.5 + 0.35 * random.uniform())),
            null);
    List<Event> seen = upTo(log(truth, 30 * gap, world), 30 * gap);

    Snapshot snapshot = twin(desk(learn, servers, learn, null), seen).snapshot(at(30 * gap));
    Forecast future =
        twin(truth, seen)
            .snapshot(at(30 * gap))
            .forecast(new Request(120 * gap, 0, 1, -1 - world, 1));
    Forecast forecast =
        (plugIn ? snapshot.frozenAs(snapshot) : snapshot)
            .forecast(new Request(120 * gap, 0, plugIn ? 200 : 1000, world, 1));
    for (int metric = 0; metric < METRICS.size(); metric++) {
      String name = "desk." + METRICS.get(metric);
      covered[metric] =
          forecast.metric(name).draws().covers(future.metric(name).draws().mean(), 0.9);
    }
  }

  /** {@code highest} is the highest true coverage that is acceptable. */
  private static void assertFromNominalTo(double highest, Map<String, Double> coverage) {
    double upper = highest + 4.5 * Math.sqrt(highest * (1 - highest) / WORLDS);
    assertThat(coverage)
        .allSatisfy(
            (metric, share) -> assertThat(share).as(metric).isBetween(0.9 - TOLERANCE, upper));
  }

  @Test
  void intervalsHoldTheirRateWherePlugInEstimatesFallShort() {
    assertFromNominalTo(0.9, coverage(CONSTANT_EXPONENTIAL, false));
    assertThat(coverage(CONSTANT_EXPONENTIAL, true).values()).allMatch(share -> share < 0.8);
  }

  /**
   * Bare {@code learn} puts half of its prior on drift, which these worlds lack, so it cannot be
   * nominal here. It must still miss at least half as often as nominal.
   */
  @Test
  void aColdStartThatAssumesNothingIsNeitherTooNarrowNorTooWide() {
    assertFromNominalTo(0.95, coverage(Learned.FREELY, false));
  }
}
