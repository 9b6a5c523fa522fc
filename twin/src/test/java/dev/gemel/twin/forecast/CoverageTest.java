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
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Honesty with little data. Each world is a desk with its own rates, watched for about 30 arrivals;
 * the 90% interval for a window four times as long should then hold the outcome in 90% of the
 * worlds, within 4.5 standard errors. With 2,000 worlds that is 87 to 93%.
 */
class CoverageTest {
  private static final int WORLDS = 500 * Integer.getInteger("gemel.effort", 1);
  private static final double TOLERANCE = 4.5 * Math.sqrt(0.09 / WORLDS);
  private static final List<String> METRICS =
      List.of("arrivals", "completed", "mean_wait", "mean_queue", "utilization");

  /** For each metric, the share of worlds covered by the twin and by plug-in estimates. */
  private static double[][] coverage(Learned learn, int worlds) {
    boolean[][][] covered = new boolean[worlds][METRICS.size()][2];
    Replications.run(worlds, Request.allCores(), world -> judge(learn, world, covered[world]));
    double[][] shares = new double[METRICS.size()][2];
    for (int metric = 0; metric < METRICS.size(); metric++) {
      for (boolean[][] world : covered) {
        shares[metric][0] += world[metric][0] ? 1.0 / worlds : 0;
        shares[metric][1] += world[metric][1] ? 1.0 / worlds : 0;
      }
      System.out.printf(
          "%s, %s: twin %.3f, plug-in %.3f%n",
          learn.families(), METRICS.get(metric), shares[metric][0], shares[metric][1]);
    }
    return shares;
  }

  private static void judge(Learned learn, int world, boolean[][] covered) {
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
    Request request = new Request(120 * gap, 0, 1000, world, 1);
    Snapshot snapshot = twin(desk(learn, servers, learn, null), seen).snapshot(at(30 * gap));
    Forecast future =
        twin(truth, seen)
            .snapshot(at(30 * gap))
            .forecast(new Request(120 * gap, 0, 1, -1 - world, 1));
    List<Forecast> forecasts =
        List.of(
            snapshot.forecast(request),
            snapshot.frozenAs(snapshot).forecast(new Request(120 * gap, 0, 200, world, 1)));
    for (int metric = 0; metric < METRICS.size(); metric++) {
      String name = "desk." + METRICS.get(metric);
      for (int i = 0; i < 2; i++) {
        covered[metric][i] =
            forecasts.get(i).metric(name).draws().covers(future.metric(name).draws().mean(), 0.9);
      }
    }
  }

  @Test
  void intervalsHoldTheirRateWherePlugInEstimatesFallShort() {
    for (double[] metric : coverage(CONSTANT_EXPONENTIAL, WORLDS)) {
      assertThat(metric[0]).isBetween(0.9 - TOLERANCE, 0.9 + TOLERANCE);
      assertThat(metric[1]).isLessThan(0.8);
    }
  }

  /**
   * Bare learning also allows for other families and for drift, so it may be wider but not wrong.
   */
  @Test
  void aColdStartThatAssumesNothingIsWideNotWrong() {
    for (double[] metric : coverage(Learned.FREELY, WORLDS / 10)) {
      assertThat(metric[0]).isGreaterThan(0.9 - TOLERANCE);
    }
  }
}
