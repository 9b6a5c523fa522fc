package dev.gemel.des.process;

/**
 * What a process threw, with its name and the simulated time. It comes out of the call that ran the
 * simulation.
 */
public final class ProcessException extends RuntimeException {
  ProcessException(SimProcess process, double time, Throwable cause) {
    super(process + " failed at time " + time + ": " + cause, cause);
  }
}
