package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Schedule;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.HeadCount;
import dev.gemel.twin.model.Servers;

/** A station's servers over a horizon: a plan, and how the count responds to the backlog. */
public record Staffing(Schedule planned, Cover cover) {
  /** {@code backlog} is the number waiting, smoothed over {@code memory} seconds. */
  public static Staffing of(HeadCount count, Horizon horizon, double backlog, double memory) {
    return new Staffing(
        Schedule.steps(horizon.starts(), count.planned()),
        new Cover(count::count, backlog, memory));
  }

  /** The servers at a time, if the backlog stays as it is. */
  int at(double time) {
    return cover.serversAtFirst(planned.at(time));
  }

  /** Each count moved by {@code shift}, and then multiplied by {@code factor}. */
  Staffing adjusted(int shift, double factor) {
    Cover.Rule rule =
        (value, backlog) -> {
          double count = factor * ((double) cover.rule().servers(value, backlog) + shift);
          return (int) Math.max(0, Math.min(Servers.MOST, Math.rint(count)));
        };
    return new Staffing(planned, new Cover(rule, cover.backlog(), cover.memory()));
  }
}
