package dev.gemel.des.process;

import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The one queue under resources, stores and containers: by priority, then first come, first served.
 */
final class RequestQueue {
  final Variable waiting;
  final Variable waits;
  final Variable reneged;

  private final Engine engine;
  private final TreeSet<QueuedRequest> line =
      new TreeSet<>(
          (a, b) ->
              a.priority != b.priority
                  ? Integer.compare(b.priority, a.priority)
                  : Long.compare(a.turn, b.turn));
  private long turns;

  /** What a monitor asks for in the middle of a grant waits until that is booked. */
  private boolean granting;

  RequestQueue(Environment env, String name) {
    engine = env.engine;
    waiting = Variable.timeWeighted(env, name + ".waiting", 0);
    waits = Variable.tallied(env, name + ".wait");
    reneged = Variable.tallied(env, name + ".reneged");
  }

  /** Grants a ticket or puts it in line. One that has a turn keeps it. */
  void submit(QueuedRequest ticket) {
    ticket.since = engine.now();
    ticket.turn = ticket.turn == 0 ? ++turns : ticket.turn;
    if (!granting && line.isEmpty() && ticket.canBeGranted()) {
      grant(ticket);
    } else {
      line.add(ticket);
    }
    serve();
  }

  /**
   * Blocks until a submitted ticket is granted. Returns false, having withdrawn it, if patience
   * runs out.
   */
  boolean await(QueuedRequest ticket, double patience, String call) {
    try {
      if (!ticket.happened && patience > 0) {
        Wait.of(engine.caller(call), 1, patience, () -> withdraw(ticket), ticket);
      }
    } finally {
      withdraw(ticket);
    }
    return ticket.happened;
  }

  boolean pass(QueuedRequest ticket, double patience, String call) {
    Wait.requirePatience(patience);
    if (engine.current != null) {
      engine.current.stopIfCancelled();
    }
    submit(ticket);
    return await(ticket, patience, call);
  }

  void withdraw(QueuedRequest ticket) {
    if (!ticket.happened && line.remove(ticket)) {
      if (engine.trace != null) {
        engine.note(engine.current, "gives up " + ticket);
      }
      reneged.set(engine.now() - ticket.since);
      serve();
    }
  }

  /** Grants all that can be granted. */
  void serve() {
    for (QueuedRequest next = next(); next != null; next = next()) {
      line.remove(next);
      grant(next);
    }
    if (waiting.get() != line.size()) {
      waiting.set(line.size());
    }
  }

  int size() {
    return line.size();
  }

  private @Nullable QueuedRequest next() {
    for (QueuedRequest ticket = line.isEmpty() || granting || engine.closed ? null : line.first();
        ticket != null;
        ticket = line.higher(ticket)) {
      if (ticket.canBeGranted()) {
        return ticket;
      }
      if (ticket.holdsUpOthers()) {
        break;
      }
    }
    return null;
  }

  private void grant(QueuedRequest ticket) {
    ticket.happen();
    granting = true;
    try {
      ticket.grant();
    } finally {
      granting = false;
    }
    waits.set(engine.now() - ticket.since);
  }
}
