import dev.gemel.des.kernel.Replications;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import dev.gemel.des.statistics.Tally;

/** The most attendants that are ever in use when nobody must wait, in 1,000 runs. */
public class OpenLoop {
  static double mostInUse(int run) {
    try (var env = new Environment(run)) {
      var attendants = new Resource(env, "attendants", Resource.UNLIMITED);
      double arrival = 0;
      for (int customer = 0; customer < 1000; customer++) {
        arrival += env.random("gaps").exponential(4);
        env.startAt(arrival, "customer", () -> attendants.use(env.random("work").uniform(2, 10)));
      }
      env.run();
      return attendants.inUse().max();
    }
  }

  public static void main(String[] args) {
    Tally most = Tally.of(Replications.values(1000, OpenLoop::mostInUse));
    System.out.println("mean: " + most.mean());
    System.out.println("variance: " + most.variance());
  }
}
