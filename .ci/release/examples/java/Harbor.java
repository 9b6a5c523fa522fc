import dev.gemel.des.process.EntitySet;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import dev.gemel.des.process.SimProcess;
import dev.gemel.des.process.Variable;

/** Two berths share two cranes, so a lone ship unloads twice as fast. Times are days. */
public class Harbor {
  static final double GAP = 4.0 / 3;

  /** With one crane. */
  static final double WORK = 1.6;

  final Environment env;
  final Resource berths;
  final EntitySet<SimProcess> docked;
  final Variable ships;

  Harbor(Environment env) {
    this.env = env;
    berths = new Resource(env, "berths", 2);
    docked = EntitySet.fifo(env, "docked");
    ships = Variable.timeWeighted(env, "ships", 0);
  }

  void ship() {
    double work = env.random("work").exponential(WORK);
    ships.add(1);
    try (var berth = berths.acquire()) {
      rescale(2);
      docked.add(env.current());
      env.hold(docked.size() == 1 ? work / 2 : work);
      docked.remove(env.current());
      rescale(0.5);
    }
    ships.add(-1);
  }

  /** The ship at the other berth, if there is one, loses or gains a crane. */
  void rescale(double factor) {
    for (SimProcess other : docked) {
      other.interrupt();
      other.resume(factor * other.remaining());
    }
  }

  public static void main(String[] args) {
    try (var env = new Environment()) {
      var harbor = new Harbor(env);
      env.start(
          "arrivals",
          () -> {
            while (true) {
              env.hold(env.random("gaps").exponential(GAP));
              env.start("ship", harbor::ship);
            }
          });
      env.runUntil(100_000);
      System.out.println(env.report());
      // Both cranes work whenever a ship is in, so ships leave at one rate, as in M/M/1.
      double load = WORK / 2 / GAP;
      System.out.println("mean ships: " + harbor.ships.mean());
      System.out.println("birth-death solution: " + load / (1 - load));
    }
  }
}
