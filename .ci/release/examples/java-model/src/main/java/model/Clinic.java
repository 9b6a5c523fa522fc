package model;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.process.Resource;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.study.Input;
import dev.gemel.twin.study.JavaModel;
import dev.gemel.twin.study.Run;
import dev.gemel.twin.study.Study;
import java.util.List;

/** A day at a walk-in clinic, with made-up numbers. Times are minutes. */
public class Clinic implements JavaModel {
  @Override
  public List<Input> inputs() {
    return List.of(
        Input.given("gap", Family.EXPONENTIAL.of(6)),
        Input.learned("visit", Family.GAMMA, Family.LOGNORMAL),
        Input.parameter("doctors", 3));
  }

  @Override
  public List<String> outputs() {
    return List.of("mean_wait", "utilization");
  }

  @Override
  public void run(Run run) {
    var env = run.env();
    var doctors = new Resource(env, "doctors", (int) run.parameter("doctors"));
    for (double time = run.sample("gap"); time < 8 * 60; time += run.sample("gap")) {
      double visit = run.sample("visit");
      env.startAt(time, "patient", () -> doctors.use(visit));
    }
    env.run();
    run.output("mean_wait", doctors.waits().mean());
    run.output("utilization", doctors.utilization());
  }

  public static void main(String[] args) {
    // Put your own measurements here, or call study.observe as each one comes.
    var study = new Study(new Clinic()).fit("visit", 12.5, 9.1, 21.4, 14.2, 7.7, 18.3, 11.6, 16.9);
    System.out.println(study.lab().predict(400));

    var plan =
        study.lab().optimize(Condition.atMost("mean_wait", 5)).vary("doctors", 2, 8, 1).run();
    System.out.println("for a mean wait of at most 5 minutes on 9 days in 10: " + plan.plan());
  }
}
