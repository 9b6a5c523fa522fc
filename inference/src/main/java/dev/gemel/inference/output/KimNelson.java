package dev.gemel.inference.output;

import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * The fully sequential selection of Kim and Nelson (2001). If each system's observations are
 * independent and about normal, the one of least mean is chosen with at least the stated confidence
 * whenever it leads by the indifference zone. Systems may use common random numbers.
 */
public final class KimNelson {
  private final double indifference;

  /** For each pair, the half-width of the triangular continuation region at its start. */
  private final double[][] halfWidths;

  private final double[] sums;
  private final BitSet survivors = new BitSet();
  private int count;
  private boolean decided;

  /**
   * {@code firstStage} has equally many observations of each system, from which the variances are
   * taken.
   */
  public KimNelson(double[][] firstStage, double indifference, double confidence) {
    int systems = firstStage.length;
    if (systems < 2
        || firstStage[0].length < 2
        || !(indifference > 0 && confidence > 1.0 / systems - 1e-9 && confidence < 1)) {
      throw new IllegalArgumentException(
          "selection needs 2 or more rivals and observations, an indifference above 0, and a"
              + " confidence from that of a guess to below 1");
    }
    this.indifference = indifference;
    count = firstStage[0].length;
    double hSquared =
        (count - 1) * (Math.pow(2 * (1 - confidence) / (systems - 1), -2.0 / (count - 1)) - 1);
    sums = Stream.of(firstStage).mapToDouble(own -> Arrays.stream(own).sum()).toArray();
    halfWidths = new double[systems][systems];
    for (int i = 0; i < systems; i++) {
      double[] own = firstStage[i];
      for (int other = 0; other < systems; other++) {
        double[] differences = own.clone();
        double[] theirs = firstStage[other];
        Arrays.setAll(differences, j -> own[j] - theirs[j]);
        halfWidths[i][other] = hSquared * new Draws(differences).variance() / (2 * indifference);
      }
    }
    survivors.set(0, systems);
    screen();
  }

  /** Takes one more observation of each survivor. */
  public void observe(IntToDoubleFunction ofRival) {
    survivors.stream().forEach(system -> sums[system] += ofRival.applyAsDouble(system));
    count++;
    screen();
  }

  public List<Integer> survivors() {
    return survivors.stream().boxed().toList();
  }

  /** Whether one system is left, or only exact ties. */
  public boolean isDecided() {
    return decided;
  }

  /** The survivor of least mean. */
  public int leader() {
    return Collections.min(survivors(), Comparator.comparingDouble(system -> sums[system]));
  }

  private void screen() {
    List<Integer> before = survivors();
    for (int system : before) {
      if (before.stream().anyMatch(other -> sums[system] - sums[other] > margin(system, other))) {
        survivors.clear(system);
      }
    }
    decided =
        survivors.stream()
            .allMatch(system -> survivors.stream().allMatch(other -> margin(system, other) == 0));
  }

  private double margin(int system, int other) {
    return Math.max(0, halfWidths[system][other] - indifference * count / 2);
  }
}
