package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a station works, apart from its random inputs. Start from {@link #builder}.
 *
 * @param queueLimit the waiting places. An arrival from outside that finds none is lost; one from a
 *     station stays where it is until a place is free
 * @param preemption what a higher priority does to a service in progress
 * @param inHand what the end of its server's shift does to it
 * @param setupEach whether every service needs a set-up, or only a change of class
 * @param split how many pieces each entity leaves as
 * @param pool the index of the pool from which each service needs a worker, or -1
 * @param conveyor how many entities the transport from here holds, or 0 for any number
 * @param answerWithin the wait that the service level allows; NaN if it is not measured
 * @param added servers beyond those of the schedule; it may be negative
 * @param abandonTo where those who abandon go; null for the exit
 */
public record Rules(
    int queueLimit,
    Order order,
    Interruption preemption,
    Interruption inHand,
    boolean setupEach,
    @Nullable Batch batch,
    @Nullable Kit kit,
    int split,
    int pool,
    int conveyor,
    double answerWithin,
    int added,
    @Nullable Routes abandonTo,
    @Internal @Nullable Units units,
    @Internal ByClass<Double> aging,
    @Internal List<Double> concurrency) {
  private static final ByClass<Double> NO_AGING = new ByClass<>(null, Map.of());
  private static final List<Double> ONE_AT_A_TIME = List.of(1.0);

  public static final Rules USUAL = builder().build();

  /** Who is next within one priority. */
  public enum Order {
    FIRST_COME,
    LAST_COME,
    SHORTEST_FIRST
  }

  /** What becomes of a service whose server is wanted elsewhere. */
  public enum Interruption {
    /** It is finished first. */
    FINISH,
    /** It goes to the head of the queue, and later continues from where it stopped. */
    RESUME,
    /** The same, but it then takes its whole time again. */
    RESTART
  }

  /**
   * One server takes up to {@code size} at once, when {@code least} wait or the first has waited
   * long enough.
   */
  public record Batch(int size, int least, double longestWait) {}

  /**
   * What is assembled into one entity before service: {@code parts} of any class, {@code parts}
   * pieces of one entity, or a number of each class. The first class in the map is the result's.
   */
  public record Kit(int parts, boolean siblings, Map<Integer, Integer> byClass) {}

  public Rules(
      int queueLimit,
      Order order,
      Interruption preemption,
      Interruption inHand,
      boolean setupEach,
      @Nullable Batch batch,
      @Nullable Kit kit,
      int split,
      int pool,
      int conveyor,
      double answerWithin,
      int added,
      @Nullable Routes abandonTo) {
    this(
        queueLimit,
        order,
        preemption,
        inHand,
        setupEach,
        batch,
        kit,
        split,
        pool,
        conveyor,
        answerWithin,
        added,
        abandonTo,
        null,
        NO_AGING,
        ONE_AT_A_TIME);
  }

  @Internal
  public Rules {
    if (queueLimit < 0 || split < 1 || conveyor < 0 || (batch != null && kit != null)) {
      throw new IllegalArgumentException(
          "limits must be 0 or more, a split 1 or more, and a station cannot both batch and"
              + " assemble");
    }
  }

  public static Builder builder() {
    return new Builder();
  }

  @Internal
  public Rules abandoningTo(Routes routes) {
    return new Rules(
        queueLimit,
        order,
        preemption,
        inHand,
        setupEach,
        batch,
        kit,
        split,
        pool,
        conveyor,
        answerWithin,
        added,
        routes,
        units,
        aging,
        concurrency);
  }

  /** Whether priorities grow with the wait. */
  @Internal
  public boolean ages() {
    return !aging.equals(NO_AGING);
  }

  /** Whether a server's speed depends on how many services it has. */
  @Internal
  public boolean slowsWhenShared() {
    return concurrency.size() > 1 && concurrency.stream().anyMatch(speed -> speed != 1);
  }

  /** Whether a service in progress can be stopped for anything but a failure. */
  public boolean interrupts() {
    return preemption != Interruption.FINISH || inHand != Interruption.FINISH;
  }

  /** Whether a run under these rules can go on under the others. */
  public boolean canBecome(Rules other) {
    return order == other.order
        && Objects.equals(kit, other.kit)
        && pool == other.pool
        && conveyor == other.conveyor
        && setupEach == other.setupEach
        && Objects.equals(units, other.units)
        && ages() == other.ages()
        && concurrency.equals(other.concurrency);
  }

  /** Sets the rules that differ from the usual ones. */
  public static final class Builder {
    private int queueLimit = Station.UNLIMITED;
    private Order order = Order.FIRST_COME;
    private Interruption preemption = Interruption.FINISH;
    private Interruption inHand = Interruption.FINISH;
    private boolean setupEach = true;
    private @Nullable Batch batch;
    private @Nullable Kit kit;
    private int split = 1;
    private int pool = -1;
    private int conveyor;
    private double answerWithin = Double.NaN;
    private int added;
    private @Nullable Routes abandonTo;
    private @Nullable Units units;
    private ByClass<Double> aging = NO_AGING;
    private List<Double> concurrency = ONE_AT_A_TIME;

    private Builder() {}

    public Builder queueLimit(int places) {
      queueLimit = places;
      return this;
    }

    public Builder order(Order next) {
      order = next;
      return this;
    }

    public Builder preemption(Interruption rule) {
      preemption = rule;
      return this;
    }

    public Builder inHand(Interruption rule) {
      inHand = rule;
      return this;
    }

    public Builder setupEach(boolean each) {
      setupEach = each;
      return this;
    }

    public Builder batch(Batch together) {
      batch = together;
      return this;
    }

    public Builder kit(Kit parts) {
      kit = parts;
      return this;
    }

    public Builder split(int pieces) {
      split = pieces;
      return this;
    }

    public Builder pool(int index) {
      pool = index;
      return this;
    }

    public Builder conveyor(int places) {
      conveyor = places;
      return this;
    }

    public Builder answerWithin(double seconds) {
      answerWithin = seconds;
      return this;
    }

    public Builder added(int servers) {
      added = servers;
      return this;
    }

    public Builder abandonTo(Routes routes) {
      abandonTo = routes;
      return this;
    }

    @Internal
    public Builder units(Units held) {
      units = held;
      return this;
    }

    /** By class, the wait that counts as one level of priority. */
    @Internal
    public Builder aging(ByClass<Double> perLevel) {
      aging = perLevel;
      return this;
    }

    /** The speed of each service when a server has one, two and so on, up to the most it takes. */
    @Internal
    public Builder concurrency(List<Double> speeds) {
      concurrency = List.copyOf(speeds);
      return this;
    }

    public Rules build() {
      return new Rules(
          queueLimit,
          order,
          preemption,
          inHand,
          setupEach,
          batch,
          kit,
          split,
          pool,
          conveyor,
          answerWithin,
          added,
          abandonTo,
          units,
          aging,
          concurrency);
    }
  }
}
