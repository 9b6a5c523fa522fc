package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The pace of a simulated plant, which its dashboard can change. Thread-safe. */
public final class Playback {
  private static final double MIN_SPEED = 0.01;

  private boolean paused;
  private double speed = 1;
  private boolean stopped;

  /**
   * Waits for so many seconds at the usual speed, and through any pause, but not past the deadline.
   */
  public synchronized void sleep(double seconds, BooleanSupplier overdue)
      throws InterruptedException {
    for (double left = seconds; (left > 0 || paused) && !overdue.getAsBoolean(); ) {
      double pace = paused ? 0 : speed;
      long began = System.nanoTime();
      wait(paused ? 100 : (long) Math.max(1, Math.min(100, 1000 * left / speed)));
      left -= pace * (double) (System.nanoTime() - began) / 1e9;
    }
  }

  /** The plant has no more events. */
  public synchronized void stop() {
    stopped = true;
  }

  synchronized ObjectNode json() {
    return ResultJson.object().put("paused", paused).put("speed", speed).put("stopped", stopped);
  }

  synchronized void change(String text) {
    Body body = new Body(text, List.of("paused", "speed"));
    double asked = body.number("speed").orElse(speed);
    if (!(asked >= MIN_SPEED && asked <= 1)) {
      throw new BadInputException("speed: send a number from " + MIN_SPEED + " to 1");
    }
    speed = asked;
    paused = body.flag("paused").orElse(paused);
  }
}
