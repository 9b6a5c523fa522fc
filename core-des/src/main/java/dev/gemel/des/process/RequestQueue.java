package dev.gemel.des.process;

import dev.gemel.des.internal.Require;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The one queue under resources, stores and containers: by priority, then FIFO. */
final class RequestQueue {
  final Variable waiting;
  final Variable waits;
  final Variable reneged;

  private final Engine engine;
  private final TreeSet<QueuedRequest> queue =
      new TreeSet<>(
          (a, b) ->
              a.priority != b.priority
                  ? Integer.compare(b.priority, a.priority)
                  : Long.compare(a.sequence, b.sequence));
  private long lastSequence;

  /** A request that a monitor makes during a grant is queued until the grant is complete. */
  private boolean granting;

  RequestQueue(Environment env, String name) {
    engine = env.engine;
    waiting = Variable.timeWeighted(env, name + ".waiting", 0);
    waits = Variable.tallied(env, name + ".wait");
    reneged = Variable.tallied(env, name + ".reneged");
  }

  /** Grants a request or queues it. One that is submitted again keeps its sequence number. */
  void submit(QueuedRequest request) {
    request.since = engine.now();
    request.sequence = request.sequence == 0 ? ++lastSequence : request.sequence;
    if (!granting && queue.isEmpty() && request.canBeGranted()) {
      grant(request);
    } else {
      queue.add(request);
    }
    serve();
  }

  /**
   * Blocks until a submitted request is granted. RelastSequence false, having withdrawn it, if
   * patience runs out.
   */
  boolean await(QueuedRequest request, double patience, String call) {
    try {
      if (!request.happened && patience > 0) {
        Wait.of(engine.caller(call), 1, patience, () -> withdraw(request), request);
      }
    } finally {
      withdraw(request);
    }
    return request.happened;
  }

  boolean submitAndAwait(QueuedRequest request, double patience, String call) {
    Require.nonNegative("patience", patience);
    if (engine.current != null) {
      engine.current.stopIfCancelled();
    }
    submit(request);
    return await(request, patience, call);
  }

  void withdraw(QueuedRequest request) {
    if (!request.happened && queue.remove(request)) {
      if (engine.trace != null) {
        engine.note(engine.current, "gives up " + request);
      }
      reneged.set(engine.now() - request.since);
      serve();
    }
  }

  /** Grants all that can be granted. */
  void serve() {
    for (QueuedRequest next = next(); next != null; next = next()) {
      queue.remove(next);
      grant(next);
    }
    if (waiting.get() != queue.size()) {
      waiting.set(queue.size());
    }
  }

  int size() {
    return queue.size();
  }

  private @Nullable QueuedRequest next() {
    for (QueuedRequest request =
            queue.isEmpty() || granting || engine.closed ? null : queue.first();
        request != null;
        request = queue.higher(request)) {
      if (request.canBeGranted()) {
        return request;
      }
      if (request.blocksOthers()) {
        break;
      }
    }
    return null;
  }

  private void grant(QueuedRequest request) {
    request.happen();
    granting = true;
    try {
      request.grant();
    } finally {
      granting = false;
    }
    waits.set(engine.now() - request.since);
  }
}
