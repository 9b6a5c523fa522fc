package dev.gemel.benchmarks.engine;

import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import java.lang.management.ManagementFactory;
import java.util.Locale;

/**
 * Holds 100,000 processes alive at once, or the limit of 20,000 before Java 21, and prints the
 * memory that takes. Run it under a limit on the heap.
 */
public final class LiveProcesses {
  private LiveProcesses() {}

  public static void main(String[] arguments) {
    int count = Runtime.version().feature() >= 21 ? 100_000 : 20_000;
    try (Environment env = new Environment()) {
      Resource desks = new Resource(env, "desks", count / 2);
      for (int i = 0; i < count; i++) {
        env.start(() -> desks.use(1));
      }
      env.runUntil(0.5);
      ManagementFactory.getMemoryMXBean().gc();
      System.out.printf(
          Locale.ROOT,
          "%d live processes: %d MB of heap%n",
          env.processes().size(),
          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20);
    }
  }
}
