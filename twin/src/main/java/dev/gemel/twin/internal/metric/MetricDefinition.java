package dev.gemel.twin.internal.metric;

import dev.gemel.twin.model.StationSpec;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One metric: its name, its unit, and how it is computed from the totals that a run or the mirror
 * accumulates. Each is a count or a ratio of two totals, so windows can be split and pooled.
 *
 * @param <A> the totals of a station, or of the system
 */
public final class MetricDefinition<A> {
  /** What a feed must report for a metric to be observed. Entities' events give the first four. */
  public enum Data {
    ARRIVAL_COUNT,
    COMPLETION_COUNT,
    QUEUE_LENGTH,
    ENTITY_EVENTS,
    /** The servers on duty, and all their busy time. */
    BUSY_TIME,
    MACHINE_STATES,
    /** States, or failures and repairs. */
    DOWN_TIME,
    PART_COUNT,
    LEVEL
  }

  /** A window's term in a weighted mean, such as a sum of waits and their number. */
  public record Term(double sum, double weight) {}

  /** The wait above which an entity that still waits makes the metric worse. */
  interface CensoringLimit {
    double of(StationSpec station, double value);
  }

  public final String key;
  public final Unit unit;
  private final ToDoubleFunction<A> numerator;

  /** Null stands for the length of the window. */
  private final @Nullable ToDoubleFunction<A> denominator;

  // These change only while Metrics builds its definitions.
  private boolean count;
  private double ifEmpty;
  private double max = Double.POSITIVE_INFINITY;
  private Data data = Data.ENTITY_EVENTS;
  private boolean verified;
  Predicate<StationSpec> appliesTo = station -> true;
  Predicate<StationSpec> usualAt = station -> true;
  private boolean level;
  @Nullable CensoringLimit censoringLimit;

  private MetricDefinition(
      String key,
      Unit unit,
      ToDoubleFunction<A> numerator,
      @Nullable ToDoubleFunction<A> denominator) {
    this.key = key;
    this.unit = unit;
    this.numerator = numerator;
    this.denominator = denominator;
  }

  static <A> MetricDefinition<A> count(String key, ToDoubleFunction<A> events) {
    MetricDefinition<A> metric = timeAverage(key, events);
    metric.count = true;
    return metric;
  }

  /** A number as it is at the end of the window. */
  static <A> MetricDefinition<A> level(String key, ToDoubleFunction<A> number) {
    MetricDefinition<A> metric = count(key, number);
    metric.level = true;
    return metric;
  }

  /** The share of the window's length. */
  static <A> MetricDefinition<A> timeShare(String key, ToDoubleFunction<A> time) {
    MetricDefinition<A> metric = new MetricDefinition<>(key, Unit.SHARE, time, null);
    metric.max = 1;
    return metric;
  }

  static <A> MetricDefinition<A> timeAverage(String key, ToDoubleFunction<A> integral) {
    return new MetricDefinition<>(key, Unit.COUNT, integral, null);
  }

  static <A> MetricDefinition<A> ratio(
      String key, Unit unit, ToDoubleFunction<A> numerator, ToDoubleFunction<A> denominator) {
    MetricDefinition<A> metric = new MetricDefinition<>(key, unit, numerator, denominator);
    metric.max = unit == Unit.SHARE ? 1 : metric.max;
    return metric;
  }

  /** Sets the value of a ratio whose denominator is 0. It is otherwise 0. */
  MetricDefinition<A> ifEmpty(double value) {
    ifEmpty = value;
    return this;
  }

  MetricDefinition<A> needs(Data needed) {
    data = needed;
    return this;
  }

  /** Makes a served twin score its own forecasts of it. */
  MetricDefinition<A> verified() {
    verified = true;
    return this;
  }

  MetricDefinition<A> onlyAt(Predicate<StationSpec> stations) {
    appliesTo = stations;
    return this;
  }

  /** Elsewhere it is measured only on request. */
  MetricDefinition<A> usualAt(Predicate<StationSpec> stations) {
    usualAt = stations;
    return this;
  }

  public boolean isLevel() {
    return level;
  }

  /** Makes plans count those who still wait at the end of the window. */
  MetricDefinition<A> censored(CensoringLimit limit) {
    censoringLimit = limit;
    return this;
  }

  boolean isCount() {
    return count;
  }

  public Data data() {
    return data;
  }

  public boolean isVerified() {
    return verified;
  }

  /** The value over a window of this length. Rounding in the totals cannot take it out of range. */
  public double of(A totals, double length) {
    double sum = Math.max(0, numerator.applyAsDouble(totals));
    double weight = count ? 1 : weight(totals, length);
    return weight > 0 ? Math.min(max, sum / weight) : ifEmpty;
  }

  /** The term of a part of the horizon. A count is scaled to the whole horizon. */
  Term term(A totals, double length, double horizon) {
    return new Term(
        numerator.applyAsDouble(totals) * (level ? length : count ? horizon : 1),
        weight(totals, length));
  }

  private double weight(A totals, double length) {
    return denominator == null ? length : denominator.applyAsDouble(totals);
  }
}
