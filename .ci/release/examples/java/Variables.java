import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The same four values, tallied and weighted by time. Name a file to get their plot as SVG. */
public class Variables {
  public static void main(String[] args) throws IOException {
    try (var env = new Environment()) {
      var tallied = Variable.tallied(env, "tallied");
      var weighted = Variable.timeWeighted(env, "time-weighted", 0).keepHistory();
      env.start(
          () -> {
            double[] durations = {2, 1, 2, 3};
            for (int value = 1; value <= 4; value++) {
              tallied.set(value);
              weighted.set(value);
              env.hold(durations[value - 1]);
            }
          });
      env.run();
      for (var v : List.of(tallied, weighted)) {
        System.out.println(v.name() + ": n " + v.n() + ", sum " + v.sum() + ", mean " + v.mean());
      }
      if (args.length > 0) {
        Files.writeString(Path.of(args[0]), weighted.history().plot().svg());
      }
    }
  }
}
