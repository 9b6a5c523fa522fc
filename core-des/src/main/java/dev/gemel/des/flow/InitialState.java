package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.Require;
import dev.gemel.des.internal.entity.EntityDetails;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What is in the network at time 0. Fill it once; any number of runs can then start from it. */
public final class InitialState {
  /** What an entity is doing at its station. */
  public enum Stage {
    WAITING,
    /** It has a server, which is being set up for it. */
    SETUP,
    IN_SERVICE,
    /** In the batch or kit of the entity on a server that was added before it. */
    RIDING,
    /** Back in the queue, with part of its service done. */
    INTERRUPTED,
    /** It has finished there, and has not been seen anywhere else. It may have left. */
    DEPARTED,
    /** It has left, and its server is wrapping up. */
    WRAP_UP
  }

  /**
   * An entity.
   *
   * @param elapsed its time in this stage; if interrupted, the service that it has had
   * @param id from 1, shared by the pieces of one entity; 0 to get one
   * @param age its time in the system
   * @param step its place in its source's plan; {@link #LAST_STEP} if it leaves after this station
   * @param target the station that one who has departed is bound for, or {@link #ANYWHERE}
   */
  public record Present(
      Stage stage,
      int station,
      int source,
      double elapsed,
      long id,
      double age,
      int step,
      int target,
      @Internal EntityDetails details) {
    public static final int LAST_STEP = -1;
    public static final int ANYWHERE = -1;

    public Present(
        Stage stage, int station, int source, double elapsed, long id, double age, int step) {
      this(stage, station, source, elapsed, id, age, step, ANYWHERE);
    }

    public Present(
        Stage stage,
        int station,
        int source,
        double elapsed,
        long id,
        double age,
        int step,
        int target) {
      this(stage, station, source, elapsed, id, age, step, target, EntityDetails.NONE);
    }

    @Internal
    public Present {
      Require.nonNegative("an elapsed time", elapsed);
    }
  }

  /** A server that has been down, or up, for some time. */
  public record Server(
      int station, boolean down, double elapsed, @Internal @Stored(optional = true) String name) {
    public Server(int station, boolean down, double elapsed) {
      this(station, down, elapsed, "");
    }

    @Internal
    public Server {
      Require.nonNegative("an elapsed time", elapsed);
    }
  }

  /**
   * An entity that is known to come from outside.
   *
   * @param time when it is due; one that is overdue comes at 0
   * @param id from 1; 0 to get one
   * @param appointment whether its source's attendance applies
   */
  @Internal
  public record Booking(
      double time, int source, long id, List<Double> attributes, boolean appointment) {}

  /** An entity that left a station some time ago, served or not, and may come back to it. */
  @Internal
  public record Away(
      int station, int source, double elapsed, boolean served, int step, EntityDetails details) {}

  final List<Booking> bookings = new ArrayList<>();
  final List<Away> away = new ArrayList<>();
  final List<Present> present = new ArrayList<>();
  final List<Server> servers = new ArrayList<>();
  final Map<Integer, Double> activeFor = new TreeMap<>();
  private double[] sinceArrival = {};
  long lastId;
  PolicyState policy = new PolicyState();

  /** Adds an entity; those who wait, at the back of their queue. */
  public InitialState add(Present entity) {
    present.add(entity);
    lastId = Math.max(lastId, entity.id);
    return this;
  }

  @Internal
  public InitialState add(Booking booking) {
    bookings.add(booking);
    lastId = Math.max(lastId, booking.id);
    return this;
  }

  @Internal
  public InitialState add(Away entity) {
    away.add(entity);
    return this;
  }

  public InitialState add(Server server) {
    servers.add(server);
    return this;
  }

  public InitialState waiting(int station, int source, double waited) {
    return add(new Present(Stage.WAITING, station, source, waited, 0, waited, 0));
  }

  /** Adds an entity whose service has lasted {@code served} so far. */
  public InitialState inService(int station, int source, double served) {
    return add(new Present(Stage.IN_SERVICE, station, source, served, 0, served, 0));
  }

  /** Marks one server of a station with breakdowns as under repair. */
  public InitialState down(int station, double elapsed) {
    return add(new Server(station, true, elapsed));
  }

  /** Says how long one such server has lasted. The others start a new up period. */
  public InitialState up(int station, double elapsed) {
    return add(new Server(station, false, elapsed));
  }

  /** Says how long a station has been neither starved nor blocked. */
  @Internal
  public InitialState activeFor(int station, double elapsed) {
    activeFor.put(station, elapsed);
    return this;
  }

  /** Says which rules are in force or on their way. */
  @Internal
  public InitialState policy(PolicyState state) {
    policy = state;
    return this;
  }

  /** Says how long ago a source's last entity arrived. */
  public InitialState sinceArrival(int source, double elapsed) {
    if (source >= sinceArrival.length) {
      sinceArrival = Arrays.copyOf(sinceArrival, source + 1);
    }
    sinceArrival[source] = Require.nonNegative("an elapsed time", elapsed);
    return this;
  }

  /** 0 unless it was set. */
  public double sinceArrival(int source) {
    return source < sinceArrival.length ? sinceArrival[source] : 0;
  }

  /** In the order in which they were added. */
  public List<Present> entities() {
    return Collections.unmodifiableList(present);
  }

  public List<Server> servers() {
    return Collections.unmodifiableList(servers);
  }

  /** A new state with the servers and sources of this one, and these entities. */
  public InitialState with(List<Present> entities) {
    InitialState other = new InitialState();
    entities.forEach(other::add);
    other.servers.addAll(servers);
    bookings.forEach(other::add);
    other.away.addAll(away);
    other.policy = policy;
    other.activeFor.putAll(activeFor);
    other.sinceArrival = sinceArrival.clone();
    return other;
  }
}
