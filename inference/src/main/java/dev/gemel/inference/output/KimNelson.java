package dev.gemel.inference.output;

import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The fully sequential selection of Kim and Nelson (2001). If each rival's observations are
 * independent and about normal, the one of least mean is chosen with at least the stated confidence
 * whenever it leads by the indifference. Rivals may share random numbers.
 */
public final class KimNelson {
  private final double indifference;

  /** For each pair, the lead in the sums that would eliminate at no observations. */
  private final double[][] reach;

  private final double[] sums;
  private final BitSet survivors = new BitSet();
  private int count;
  private boolean decided;

  /**
   * {@code firstStage} has equally many observations of each rival, from which the variances are
   * taken.
   */
  public KimNelson(double[][] firstStage, double indifference, double confidence) {
    int rivals = firstStage.length;
    if (rivals < 2
        || firstStage[0].length < 2
        || !(indifference > 0 && confidence > 1.0 / rivals - 1e-9 && confidence < 1)) {
      throw new IllegalArgumentException(
          "selection needs 2 or more rivals and observations, an indifference above 0, and a"
              + " confidence from that of a guess to below 1");
    }
    this.indifference = indifference;
    count = firstStage[0].length;
    double hSquared =
        (count - 1) * (Math.pow(2 * (1 - confidence) / (rivals - 1), -2.0 / (count - 1)) - 1);
    sums = Stream.of(firstStage).mapToDouble(own -> Arrays.stream(own).sum()).toArray();
    reach = new double[rivals][rivals];
    for (int i = 0; i < rivals; i++) {
      double[] own = firstStage[i];
      Arrays.setAll(
          reach[i],
          other ->
              hSquared
                  * new Draws(
                          IntStream.range(0, own.length)
                              .mapToDouble(j -> own[j] - firstStage[other][j])
                              .toArray())
                      .variance()
                  / (2 * indifference));
    }
    survivors.set(0, rivals);
    screen();
  }

  /** Takes one more observation of each survivor. */
  public void observe(IntToDoubleFunction ofRival) {
    survivors.stream().forEach(rival -> sums[rival] += ofRival.applyAsDouble(rival));
    count++;
    screen();
  }

  public List<Integer> survivors() {
    return survivors.stream().boxed().toList();
  }

  /** Whether one rival is left, or only exact ties. */
  public boolean isDecided() {
    return decided;
  }

  /** The survivor of least mean. */
  public int leader() {
    return Collections.min(survivors(), Comparator.comparingDouble(rival -> sums[rival]));
  }

  private void screen() {
    List<Integer> before = survivors();
    for (int rival : before) {
      if (before.stream().anyMatch(other -> sums[rival] - sums[other] > margin(rival, other))) {
        survivors.clear(rival);
      }
    }
    decided =
        survivors.stream()
            .allMatch(rival -> survivors.stream().allMatch(other -> margin(rival, other) == 0));
  }

  private double margin(int rival, int other) {
    return Math.max(0, reach[rival][other] - indifference * count / 2);
  }
}
