package dev.gemel.connectors.worker;

import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.internal.version.Version;
import dev.gemel.connectors.model.PosteriorFile;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.study.JavaModel;
import dev.gemel.twin.study.Study;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Writes down what an experiment starts from, so that a worker can build the same simulator. It is
 * data alone: a worker runs only the Java models that it was started with.
 */
final class Setups {
  private Setups() {}

  static byte[] write(Setup setup) {
    return Cbor.write(stamped().put("model_file", setup.save()));
  }

  static byte[] write(Study study) {
    Saved saved =
        stamped().put("class", study.model().getClass().getName()).put("study", study.save());
    return Cbor.write(
        saved.put(
            "fits", study.fits().isEmpty() ? "" : new PosteriorFile("s", study.fits()).toJson()));
  }

  static Simulator read(byte[] bytes, List<JavaModel> models) {
    Saved saved = Cbor.read(bytes);
    if (!saved.text("version").equals(Version.current())
        || saved.whole("arithmetic") != arithmetic()) {
      throw new BadInputException(
          "it runs another version of Gemel, or its Java rounds differently, so its results would"
              + " differ; use the same Gemel, Java and kind of processor everywhere");
    }
    Optional<Saved> file = saved.find("model_file");
    if (file.isPresent()) {
      return Setup.restore(file.orElseThrow()).simulator();
    }
    String name = saved.text("class");
    Study study =
        new Study(
            models.stream()
                .filter(model -> model.getClass().getName().equals(name))
                .findFirst()
                .orElseThrow(
                    () ->
                        new BadInputException(
                            "it does not have the model "
                                + name
                                + "; start every worker with --model "
                                + name)));
    if (!saved.text("fits").isEmpty()) {
      PosteriorFile.parse(saved.text("fits"), "the fits").groups().forEach(study::use);
    }
    study.restore(saved.part("study"));
    return study.simulator();
  }

  private static Saved stamped() {
    return new Saved().put("version", Version.current()).put("arithmetic", arithmetic());
  }

  /** The last digits of these functions may depend on the platform. */
  private static long arithmetic() {
    RandomStream random = RandomStream.of(0);
    long hash = 0;
    for (int i = 0; i < 10_000; i++) {
      double x = random.exponential(3);
      hash =
          31 * hash
              + Arrays.hashCode(
                  new double[] {
                    Math.log(x), Math.exp(-x), Math.pow(x, 0.7), Math.log1p(x), Math.expm1(x)
                  });
    }
    return hash;
  }
}
