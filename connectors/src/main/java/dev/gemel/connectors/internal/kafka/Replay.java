package dev.gemel.connectors.internal.kafka;

import dev.gemel.connectors.log.EventJson;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.EventMarks;
import java.util.concurrent.TimeUnit;

/** Sends a log's events to a topic, keyed by entity. */
public final class Replay {
  /** A gap longer than this is a wrong date, and is not waited out. */
  private static final long MAX_GAP = Event.micros(60 * 86_400.0);

  private Replay() {}

  /**
   * Returns once Kafka has them all.
   *
   * @param local whether to send times without an offset
   * @param speed how many seconds of the log pass in one second; infinite for no pauses
   * @param progress receives each event that has been queued
   */
  public static void send(
      Iterable<Event> events,
      boolean local,
      double speed,
      Sender.Delivery delivery,
      Runnable progress)
      throws InterruptedException {

    long began = System.nanoTime();
    double played = 0;
    Event before = null;
    for (Event event : events) {
      if (EventMarks.has(event, EventMarks.STATUS)) {
        // Only repeats are still marked in a log, and JSON could not say that they are.
        progress.run();
        continue;
      }
      long gap = before == null ? 0 : event.time() - before.time();
      before = event;
      played += gap > MAX_GAP ? 0 : Event.seconds(gap);
      TimeUnit.NANOSECONDS.sleep((long) (played / speed * 1e9) - (System.nanoTime() - began));
      delivery.send(event.entity(), EventJson.write(event, local));
      progress.run();
    }
    delivery.confirm();
  }
}
