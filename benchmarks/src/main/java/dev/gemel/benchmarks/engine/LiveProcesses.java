package dev.gemel.benchmarks.engine;

import java.util.Locale;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import java.lang.management.ManagementFactory;

/** Holds so many processes alive at once, and prints the memory that takes. Run it under a limit on the heap. */
public final class LiveProcesses {
  private LiveProcesses() {}

  public static void main(String[] arguments) {
    int count = Integer.parseInt(arguments[0]);
    try (Environment env = new Environment()) {
      Resource desks = new Resource(env, "desks", count / 2);
      for (int i = 0; i < count; i++) { env.start(() -> desks.use(1)); }
      env.runUntil(0.5);
      ManagementFactory.getMemoryMXBean().gc();
      System.out.printf(Locale.ROOT, "%d live processes: %d MB of heap%n", env.processes().size(), ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20);
    }
  }
}
