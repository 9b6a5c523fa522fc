import dev.gemel.des.distribution.Family;
import dev.gemel.des.process.Variable;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.study.Input;
import dev.gemel.twin.study.JavaModel;
import dev.gemel.twin.study.Run;
import dev.gemel.twin.study.Study;
import java.util.List;
import java.util.stream.DoubleStream;

/** An (s, S) inventory: when stock and orders fall below s, order up to S. Times are days. */
public class Inventory implements JavaModel {
  static final int DAYS = 180;

  @Override
  public List<Input> inputs() {
    return List.of(
        Input.learnedCount("demand", Family.POISSON, Family.NEGATIVE_BINOMIAL),
        Input.given("lead_time", Family.UNIFORM.of(2, 5)),
        Input.parameter("s", 20),
        Input.parameter("S", 60));
  }

  @Override
  public List<String> outputs() {
    return List.of("daily_cost", "fill_rate");
  }

  @Override
  public void run(Run run) {
    var env = run.env();
    var stock = Variable.timeWeighted(env, "stock", run.parameter("S"));
    var onOrder = Variable.timeWeighted(env, "on_order", 0);
    double demanded = 0;
    double sold = 0;
    int orders = 0;
    for (int day = 1; day <= DAYS; day++) {
      env.runUntil(day);
      double demand = run.sample("demand");
      double sale = Math.min(demand, stock.get());
      stock.add(-sale);
      demanded += demand;
      sold += sale;
      if (stock.get() + onOrder.get() < run.parameter("s")) {
        double amount = run.parameter("S") - stock.get() - onOrder.get();
        orders++;
        onOrder.add(amount);
        env.schedule(
            run.sample("lead_time"),
            () -> {
              onOrder.add(-amount);
              stock.add(amount);
            });
      }
    }
    run.output("daily_cost", 0.1 * stock.mean() + (30.0 * orders + 4 * (demanded - sold)) / DAYS);
    run.output("fill_rate", demanded == 0 ? 1 : sold / demanded);
  }

  public static void main(String[] args) {
    // Thirty days of sales. They are simulated, with a true mean of 6; put yours here.
    var truth = Family.NEGATIVE_BINOMIAL.of(6, 4);
    var random = RandomStream.of(1);
    double[] sales = DoubleStream.generate(() -> truth.sample(random)).limit(30).toArray();

    var lab = new Study(new Inventory()).fit("demand", sales).lab();
    System.out.println(lab.predict(2000));

    var choice =
        lab.minimize("daily_cost")
            .scenario("lean", "s=10", "S=40")
            .scenario("middle", "s=30", "S=85")
            .scenario("full", "s=80", "S=160")
            .run();
    choice.scenarios().forEach((name, one) -> System.out.println(name + ": " + one.mean()));
    System.out.println("best: " + choice.best());
  }
}
