package dev.gemel.inference.internal.survival;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The latest observations of a duration, as rows of numbers that begin with its start.
 *
 * <p>Rows come in order of their ends, so the oldest that remain would be the long ones. Only the
 * cohort that began after the last dropped row had ended is therefore given out; it is complete
 * once the durations that are still going on are added.
 */
public final class ObservationWindow extends Stateful<ObservationWindow> {
  private static final int SETTLED_STEPS = 50;

  private final int width;
  private final int capacity;

  /** A ring buffer, in which each row follows its end. */
  @Stored private double[] values = {};

  @Stored private long added;
  @Stored private double completeFrom = Double.NEGATIVE_INFINITY;

  public ObservationWindow(int width, int capacity) {
    this.width = width;
    this.capacity = capacity;
  }

  public void add(double end, double[] row) {
    int at = (int) (added % capacity) * (width + 1);
    if (added++ >= capacity) {
      completeFrom = Math.max(completeFrom, values[at]);
    } else if (at == values.length) {
      values = Arrays.copyOf(values, (int) Math.min(capacity, 2 * added) * (width + 1));
    }
    values[at] = end;
    System.arraycopy(row, 0, values, at + 1, width);
  }

  /** How many rows there have been. */
  public long observations() {
    return added;
  }

  /**
   * The rows of a period, and those that ended after it.
   *
   * @param from every duration that ended after this time has a row
   */
  public record Period(double from, double until, List<double[]> ended, List<double[]> later) {}

  /** All that it holds, up to a time. */
  public Period upTo(double now) {
    return new Period(completeFrom, now, rows(), List.of());
  }

  /**
   * The same but for the latest few rows, so that it stays as it is while so many more come. A
   * small window leaves none out.
   */
  public Period settled(double now) {
    int step = capacity / SETTLED_STEPS;
    if (step == 0 || added < capacity / 5) {
      return upTo(now);
    }
    long last = added / step * step;
    long first = Math.max(0, last + step - capacity);
    List<double[]> rows = rows();
    long oldest = added - rows.size();
    return new Period(
        first == 0 ? completeFrom : end(first - 1),
        end(last - 1),
        rows.subList((int) (first - oldest), (int) (last - oldest)),
        rows.subList((int) (last - oldest), rows.size()));
  }

  private double end(long number) {
    return values[(int) (number % capacity) * (width + 1)];
  }

  /** All rows, the oldest first. */
  public List<double[]> rows() {
    List<double[]> rows = new ArrayList<>();
    for (long number = Math.max(0, added - capacity); number < added; number++) {
      int at = (int) (number % capacity) * (width + 1) + 1;
      rows.add(Arrays.copyOfRange(values, at, at + width));
    }
    return rows;
  }

  /**
   * The complete cohort among the rows and these ongoing ones, in order of start. Where durations
   * are so long that it would hold under a quarter of the rows, all rows stand in for it, without
   * the ongoing ones: in a steady state those that end in some period are a fair sample too.
   */
  public List<double[]> cohort(List<double[]> ongoing) {
    List<double[]> ended = rows();
    boolean enough =
        4 * ended.stream().filter(row -> row[0] >= completeFrom).count() >= ended.size();
    return (enough
            ? Stream.concat(ended.stream(), ongoing.stream()).filter(row -> row[0] >= completeFrom)
            : ended.stream())
        .sorted(Comparator.comparingDouble(row -> row[0]))
        .toList();
  }
}
