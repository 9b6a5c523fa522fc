package dev.gemel.twin.internal.intake;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Finds a server or a station whose events are dated well ahead of, or behind, those that come
 * around them. Its clock may be off, or it may send late; the order alone cannot tell.
 */
final class SourceOrder extends Stateful<SourceOrder> {
  private static final int KEPT = 20;
  private static final int ENOUGH = 10;
  private static final long REMEMBERED = 5000;

  /** Time ran back between two events, by so many microseconds. {@code at} counts the events. */
  private record Inversion(long at, long size, Sender ahead, Sender behind) {}

  private record Sender(String station, String server) {
    boolean covers(Sender other) {
      return station.equals(other.station) && (server.isEmpty() || server.equals(other.server));
    }
  }

  /** A source that is out of step; {@code lead} is negative if it is behind. */
  record Outlier(String station, String server, long lead) {
    boolean sent(Event event) {
      return new Sender(station, server).covers(new Sender(event.station(), event.server()));
    }

    String name() {
      return server.isEmpty() ? "station " + station : "server " + server;
    }
  }

  private final long lateness;
  private final boolean severalStations;
  @Stored private Deque<Inversion> inversions = new ArrayDeque<>();
  @Stored private List<Outlier> outliers = new ArrayList<>();
  @Stored private long events;
  @Stored private long lastTime = Long.MIN_VALUE;
  @Stored private String lastStation = "";
  @Stored private String lastServer = "";

  SourceOrder(Model model) {
    lateness = Math.max(Event.micros(60), Event.micros(model.feed().lateness()));
    severalStations = model.stations().size() > 1;
  }

  List<Outlier> outliers() {
    return outliers;
  }

  /** The lead of the source that an event is from; 0 if it is in step. */
  long see(Event event) {
    events++;
    boolean changed = !inversions.isEmpty() && events - inversions.getFirst().at > REMEMBERED;
    if (lastTime > event.time() + lateness) {
      inversions.add(
          new Inversion(
              events,
              lastTime - event.time(),
              new Sender(lastStation, lastServer),
              new Sender(event.station(), event.server())));
      changed = true;
    }
    if (changed) {
      inversions.removeIf(old -> events - old.at > REMEMBERED);
      if (inversions.size() > KEPT) {
        inversions.remove();
      }
      outliers = new ArrayList<>();
      find(Inversion::ahead, 1);
      find(Inversion::behind, -1);
    }
    lastTime = event.time();
    lastStation = event.station();
    lastServer = event.server();
    for (Outlier outlier : outliers) {
      if (outlier.sent(event)) {
        return outlier.lead;
      }
    }
    return 0;
  }

  /**
   * A server is preferred to its station. A source that is on both sides is merely out of order.
   */
  private void find(Function<Inversion, Sender> side, int sign) {
    List<Sender> senders = inversions.stream().map(side).toList();
    Stream.concat(
            senders.stream().filter(sender -> !sender.server.isEmpty()),
            senders.stream()
                .filter(sender -> severalStations)
                .map(sender -> new Sender(sender.station, "")))
        .distinct()
        .filter(
            sender -> {
              long own =
                  inversions.stream()
                      .filter(
                          each ->
                              sender.covers(side.apply(each))
                                  && sender.covers(each.ahead) != sender.covers(each.behind))
                      .count();
              return own >= ENOUGH && 5 * own >= 4L * senders.size();
            })
        .findFirst()
        .ifPresent(
            sender ->
                outliers.add(
                    new Outlier(
                        sender.station,
                        sender.server,
                        sign
                            * inversions.stream()
                                .mapToLong(Inversion::size)
                                .sorted()
                                .toArray()[inversions.size() * 3 / 4])));
  }
}
