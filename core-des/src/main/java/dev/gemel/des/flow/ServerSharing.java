package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** Limited processor sharing: a server's services go slower the more it has at once. */
final class ServerSharing {
  private ServerSharing() {}

  /** The speed of each service on the task's server. */
  static double speed(StationState at, Entity task) {
    List<Double> speeds = at.rules.concurrency();
    int load = ((TeamDispatcher) requireNonNull(at.dispatcher)).load(task);
    return speeds.get(Math.max(1, Math.min(load, speeds.size())) - 1);
  }

  /** Moves the ends of the services on a server that has just gained or lost this task. */
  static void reschedule(
      Entities entities, FlowEventQueue events, StationState at, Entity changed, double now) {
    double speed = speed(at, changed);
    for (Entity task = requireNonNull(at.tasks).firstOrNull();
        task != null;
        task = entities.find(task.next)) {
      if (task.team == changed.team
          && task.server == changed.server
          && task.state == Entity.IN_SERVICE
          && task.timer != Entities.NONE
          && task.speed != speed) {
        events.cancelTimer(task);
        task.due = now + (task.due - now) * task.speed / speed;
        task.speed = speed;
        events.setTimer(task.due, FlowEventQueue.END, task);
      }
    }
  }
}
