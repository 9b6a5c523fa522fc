package dev.gemel.des.process;

/**
 * Tells a process that a claim was taken from it. It comes out of the call in which the process is
 * blocked.
 */
public final class PreemptedException extends RuntimeException {
  private final transient Claim claim;
  private final double remaining;

  PreemptedException(Claim claim, double remaining) {
    super(null, null, false, false);
    this.claim = claim;
    this.remaining = remaining;
  }

  /** The claim that was lost. */
  public Claim claim() {
    return claim;
  }

  /** What was left of the hold that this cut short; 0 if the process was not holding. */
  public double remaining() {
    return remaining;
  }

  @Override
  public String getMessage() {
    return "it lost " + claim + "; catch PreemptedException, or let use() take up the work again";
  }
}
