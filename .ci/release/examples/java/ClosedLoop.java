import dev.gemel.des.kernel.Replications;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Resource;
import dev.gemel.des.statistics.Tally;

/** The average queue before two attendants, in 1,000 runs of 1,000 customers. */
public class ClosedLoop {
  static double averageQueue(int run) {
    try (var env = new Environment(run)) {
      var attendants = new Resource(env, "attendants", 2);
      double arrival = 0;
      for (int customer = 0; customer < 1000; customer++) {
        arrival += env.random("gaps").exponential(4);
        env.startAt(arrival, "customer", () -> attendants.use(env.random("work").uniform(2, 10)));
      }
      env.run();
      return attendants.waiting().mean();
    }
  }

  public static void main(String[] args) {
    Tally queue = Tally.of(Replications.values(1000, ClosedLoop::averageQueue));
    System.out.println("mean: " + queue.mean());
    System.out.println("variance: " + queue.variance());
  }
}
