import dev.gemel.des.process.Continuous;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import dev.gemel.des.process.Variable;

/** Ingots are heated in the pits of a furnace, by Newton's law. Times are hours. */
public class Furnace {
  static final double HOURS = 2000;

  /** A component is any class that builds itself in an environment. */
  static class Plant {
    final Environment env;
    final Resource pits;
    final Continuous furnace;
    final Variable heating;
    final Variable error;

    /** A {@code cooled} furnace loses heat to its ingots, and its burner makes up for it. */
    Plant(Environment env, boolean cooled) {
      this.env = env;
      pits = new Resource(env, "pits", 7);
      furnace = new Continuous(env, "furnace", 1500);
      heating = Variable.tallied(env, "heating");
      error = Variable.tallied(env, "off_formula");
      if (cooled) {
        var burner = furnace.rate(() -> 0.5 * (1500 - furnace.get()));
        env.start("burner", () -> env.workUntil(() -> false, burner));
      }
      env.start(
          "arrivals",
          () -> {
            while (true) {
              env.hold(env.random("gaps").exponential(1.5));
              env.start("ingot", () -> ingot(cooled));
            }
          });
    }

    void ingot(boolean cools) {
      var random = env.random("ingots");
      double from = random.uniform(100, 200);
      double to = random.uniform(800, 1000);
      double k = random.normal(0.12, 0.01);
      var heat = new Continuous(env, "ingot", from);
      try (var pit = pits.acquire()) {
        double began = env.now();
        env.workUntil(
            () -> heat.get() >= to,
            heat.rate(() -> k * (furnace.get() - heat.get())),
            furnace.rate(() -> cools ? -0.1 * k * (furnace.get() - heat.get()) : 0));
        heating.set(env.now() - began);
        error.set(Math.abs(heating.get() - Math.log((1500 - from) / (1500 - to)) / k));
      }
    }
  }

  public static void main(String[] args) {
    try (var env = new Environment()) {
      var plant = new Plant(env, false);
      env.runUntil(HOURS);
      System.out.println("A furnace at 1500 degrees, " + env.report());
      System.out.println("largest error: " + plant.error.max());
    }
    try (var env = new Environment()) {
      var plant = new Plant(env, true);
      env.runUntil(HOURS);
      System.out.println("\nA furnace with an equation of its own, " + env.report());
      System.out.println("mean delay by cooling: " + plant.error.mean());
    }
    try (var env = new Environment()) {
      new Plant(env.component("east"), true);
      new Plant(env.component("west"), true);
      env.runUntil(HOURS);
      System.out.println("\nTwo such plants, " + env.report());
    }
  }
}
