package dev.gemel.benchmarks.engine;

import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import dev.gemel.des.random.RandomStream;

/** One queue with a process for each customer. */
final class ProcessForm {
  private ProcessForm() {}

  static Outcome run(Shop shop, double horizon, long seed) {
    try (Environment env = new Environment(seed)) {
      Resource servers = new Resource(env, "servers", shop.servers()[0]);
      RandomStream gaps = env.random("gaps");
      RandomStream work = env.random("work");
      Runnable customer = () -> servers.use(work.exponential(shop.means()[0][0]));
      env.start(
          () -> {
            while (env.now() < horizon) {
              env.hold(gaps.exponential(shop.gap()));
              env.start(customer);
            }
          });
      env.runUntil(horizon);
      return new Outcome(servers.waits().mean(), servers.waiting().mean(), servers.inUse().mean());
    }
  }
}
