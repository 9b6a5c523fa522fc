package dev.gemel.benchmarks.engine;

import dev.gemel.des.kernel.Simulation;
import dev.gemel.des.random.RandomStream;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import umontreal.ssj.rng.LFSR113;
import umontreal.ssj.simevents.Event;
import umontreal.ssj.simevents.Simulator;

/**
 * The hold model: each of so many pending events schedules itself again, an exponential time later.
 */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(HoldBenchmark.EVENTS)
public class HoldBenchmark {
  static final int EVENTS = 200_000;

  @Param("1000")
  public int pending;

  /** Gemel's {@code events}, or SSJ with one of its event lists. */
  @Param("events")
  public String contender = "";

  private Runnable step = () -> {};

  @Setup
  public void fill() {
    step = contender.equals("events") ? gemel() : ssj();
  }

  @Benchmark
  public void hold() {
    step.run();
  }

  private Runnable gemel() {
    Simulation clock = new Simulation();
    RandomStream random = RandomStream.of(1);
    for (int i = 0; i < pending; i++) {
      new Runnable() {
        @Override
        public void run() {
          clock.schedule(random.exponential(), this);
        }
      }.run();
    }
    return () -> clock.runUntil(clock.now() + (double) EVENTS / pending);
  }

  private Runnable ssj() {
    Simulator clock = SsjForm.simulator(contender);
    LFSR113 random = new LFSR113();
    for (int i = 0; i < pending; i++) {
      new Event(clock) {
        @Override
        public void actions() {
          schedule(-Math.log(random.nextDouble()));
        }
      }.actions();
    }
    Event stop =
        new Event(clock) {
          @Override
          public void actions() {
            clock.stop();
          }
        };
    return () -> {
      stop.schedule((double) EVENTS / pending);
      clock.start();
    };
  }
}
