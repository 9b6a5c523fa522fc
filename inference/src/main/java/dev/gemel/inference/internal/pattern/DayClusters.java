package dev.gemel.inference.internal.pattern;

import java.util.Arrays;
import java.util.List;

/**
 * Clusters the weekdays by their daily profiles, agglomeratively. This tells, for example, full
 * working days from a half day.
 */
final class DayClusters {
  private static final int BLOCKS = 12;

  /** The distance between two profiles of which one is about twice the other throughout. */
  private static final double MAX_DISTANCE = 0.055;

  private final double[][] count = new double[7][BLOCKS];
  private final double[][] exposure = new double[7][BLOCKS];
  private final int[] group = {0, 1, 2, 3, 4, 5, 6};

  private DayClusters(List<DayCounts> days) {
    for (DayCounts day : days) {
      for (int slot = 0; slot < Slots.PER_DAY; slot++) {
        count[day.weekday()][slot * BLOCKS / Slots.PER_DAY] += day.count[slot];
        exposure[day.weekday()][slot * BLOCKS / Slots.PER_DAY] += day.exposure[slot];
      }
    }
  }

  /**
   * Merges the nearest groups while they are within {@link #MAX_DISTANCE}. A weekday not yet seen
   * joins the busiest.
   */
  static int[] groups(List<DayCounts> days) {
    DayClusters clusters = new DayClusters(days);
    for (int merges = 0; merges < 6; merges++) {
      clusters.mergeNearest();
    }
    int busiest = 0;
    for (int g = 1; g < 7; g++) {
      busiest =
          Arrays.stream(clusters.count[g]).sum() > Arrays.stream(clusters.count[busiest]).sum()
              ? g
              : busiest;
    }
    for (int weekday = 0; weekday < 7; weekday++) {
      clusters.group[weekday] =
          clusters.seen(clusters.group[weekday]) ? clusters.group[weekday] : busiest;
    }
    return clusters.group;
  }

  private boolean seen(int g) {
    return Arrays.stream(exposure[g]).sum() > 0;
  }

  private void mergeNearest() {
    double nearest = MAX_DISTANCE;
    int keep = -1;
    int drop = -1;
    for (int a = 0; a < 7; a++) {
      for (int b = a + 1; b < 7; b++) {
        double distance = seen(a) && seen(b) ? distance(a, b) : MAX_DISTANCE;
        if (distance < nearest) {
          nearest = distance;
          keep = a;
          drop = b;
        }
      }
    }
    if (keep < 0) {
      return;
    }
    for (int block = 0; block < BLOCKS; block++) {
      count[keep][block] += count[drop][block];
      exposure[keep][block] += exposure[drop][block];
    }
    Arrays.fill(count[drop], 0);
    Arrays.fill(exposure[drop], 0);
    for (int weekday = 0; weekday < 7; weekday++) {
      group[weekday] = group[weekday] == drop ? keep : group[weekday];
    }
  }

  /** The relative squared Hellinger distance, less twice what Poisson noise alone would give. */
  private double distance(int a, int b) {
    double difference = 0;
    double total = 0;
    for (int block = 0; block < BLOCKS; block++) {
      if (exposure[a][block] > 0 && exposure[b][block] > 0) {
        double levelA = count[a][block] / exposure[a][block];
        double levelB = count[b][block] / exposure[b][block];
        double noise =
            levelA + levelB > 0 ? 0.25 / exposure[a][block] + 0.25 / exposure[b][block] : 0;
        difference += Math.pow(Math.sqrt(levelA) - Math.sqrt(levelB), 2) - 2 * noise;
        total += levelA + levelB;
      }
    }
    return total > 0 ? difference / total : 0;
  }
}
