package dev.gemel.des.process;

import dev.gemel.des.internal.Require;

/**
 * The terms on which to ask for a resource: by default one unit, priority 0, and unlimited
 * patience.
 */
public final class ResourceRequest {
  private final Resource resource;
  private int units = 1;
  private int priority;
  private boolean preempts;
  private boolean restarts;
  private double patience = Double.POSITIVE_INFINITY;
  private int places = Integer.MAX_VALUE;

  ResourceRequest(Resource resource) {
    this.resource = resource;
  }

  public ResourceRequest units(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("ask for 1 or more of " + resource + ", not " + count);
    }
    units = count;
    return this;
  }

  /** Higher is served first. */
  public ResourceRequest priority(int level) {
    priority = level;
    return this;
  }

  /**
   * When its turn has come, it takes units from holders of a lower priority: the lowest and latest
   * first.
   */
  public ResourceRequest preempting() {
    preempts = true;
    return this;
  }

  /** It reneges after waiting this long. */
  public ResourceRequest patience(double duration) {
    patience = Require.nonNegative("patience", duration);
    return this;
  }

  /** It leaves at once if it would have to wait and this many already do. */
  public ResourceRequest queueLimit(int waiting) {
    if (waiting < 0) {
      throw new IllegalArgumentException("a queue limit must be 0 or more, not " + waiting);
    }
    places = waiting;
    return this;
  }

  /** In {@link #use}, work that is preempted takes its whole time again. */
  public ResourceRequest restarting() {
    restarts = true;
    return this;
  }

  /** Blocks until it is granted or leaves; {@link Claim#isHeld} says which. */
  public Claim acquire() {
    Claim claim = new Claim(resource, units, priority, preempts);
    resource.queue.submitAndAwait(claim, resource.queue.size() < places ? patience : 0, "acquire");
    // It can be preempted at the instant of its grant, before it has gone on.
    while (claim.hasHappened() && !claim.isHeld()) {
      claim = resubmit(claim);
    }
    return claim;
  }

  /**
   * Joins the queue without blocking, so that the claim can be awaited among other things. Close it
   * to leave.
   */
  public Claim submit() {
    if (Double.isFinite(patience)) {
      throw new IllegalStateException(
          "submit does not wait, so it has no patience; use env.await(claim, patience)");
    }
    Claim claim = new Claim(resource, units, priority, preempts);
    boolean hasPlace = resource.queue.size() < places;
    resource.queue.submit(claim);
    if (!hasPlace) {
      resource.queue.withdraw(claim);
    }
    return claim;
  }

  /**
   * Acquires the units, holds them for a time and gives them back. Work that is preempted keeps its
   * turn in the queue, whatever the patience and the queue limit, and goes on from where it
   * stopped.
   *
   * @return false if it left before it began
   */
  public boolean use(double duration) {
    SimProcess process = resource.engine.caller("use");
    double left = Require.delay(duration);
    Claim claim = acquire();
    while (claim.hasHappened()) {
      try {
        process.hold(left);
        return true;
      } catch (PreemptedException e) {
        if (e.claim() != claim) {
          throw e;
        }
        if (e.remaining() == 0) {
          return true;
        }
        left = restarts ? duration : e.remaining();
      } finally {
        claim.close();
      }
      claim = resubmit(claim);
    }
    return false;
  }

  private Claim resubmit(Claim lost) {
    lost.close();
    Claim claim = new Claim(resource, units, priority, preempts);
    claim.sequence = lost.sequence;
    resource.queue.submitAndAwait(claim, Double.POSITIVE_INFINITY, "acquire");
    return claim;
  }
}
