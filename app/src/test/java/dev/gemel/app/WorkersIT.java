package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.worker.WorkerPool;
import dev.gemel.connectors.worker.Workers;
import dev.gemel.des.distribution.Family;
import dev.gemel.twin.study.Input;
import dev.gemel.twin.study.JavaModel;
import dev.gemel.twin.study.Study;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Experiments on worker processes, through a real broker. */
@Timeout(600)
class WorkersIT {
  /** A Java model that the workers are started with. */
  public static final class Dice implements JavaModel {
    @Override
    public List<Input> inputs() {
      return List.of(Input.learned("fitted", Family.GAMMA), Input.learned("streamed"));
    }

    @Override
    public List<String> outputs() {
      return List.of("sum");
    }

    @Override
    public void run(dev.gemel.twin.study.Run run) {
      run.output("sum", run.sample("fitted") + run.sample("streamed"));
    }
  }

  @TempDir Path folder;

  private static Process worker() throws IOException {
    return Served.java(
            "-cp",
            Served.JAR + File.pathSeparator + "target/test-classes",
            Gemel.class.getName(),
            "worker",
            "--kafka",
            SharedKafka.ADDRESS,
            "--threads",
            1,
            "--model",
            Dice.class.getName())
        .start();
  }

  @Test
  void workersGiveTheLocalResultBitForBitThoughOneIsKilled() throws Exception {
    Path log = folder.resolve("calls.csv");
    Run.of("simulate", Run.example("plant.yaml"), "--for", "12h", "--log", log, "--json").json();
    Run.of(
            "fit",
            log,
            "--as",
            "service",
            "--family",
            "lognormal",
            "--save",
            folder.resolve("service.json"),
            "--json")
        .json();
    Path model =
        Files.writeString(
            folder.resolve("desk.yaml"),
            Files.readString(Run.example("desk.yaml"))
                .replace("service: learn", "service: {posterior: service.json}"));
    List<Object> compare =
        List.of(
            "compare",
            model,
            log,
            "--scenario",
            "more:stations.agents.servers=+2",
            "--minimize",
            "agents.mean_wait",
            "--for",
            "4h",
            "--replications",
            4000,
            "--json");
    JsonNode local = Run.of(compare.toArray()).json();

    Process survivor = worker();
    Process victim = worker();
    try {
      assertThat(survivor.inputReader(StandardCharsets.UTF_8).readLine()).startsWith("ready");
      assertThat(victim.inputReader(StandardCharsets.UTF_8).readLine()).startsWith("ready");
      CompletableFuture<Run> remote =
          CompletableFuture.supplyAsync(
              () ->
                  Run.of(
                      Stream.concat(compare.stream(), Stream.of("--workers", SharedKafka.ADDRESS))
                          .toArray()),
              work -> new Thread(work).start());
      assertThat(
              victim
                  .errorReader(StandardCharsets.UTF_8)
                  .lines()
                  .filter(line -> line.startsWith("working on"))
                  .findFirst())
          .isPresent();
      victim.destroyForcibly().waitFor();
      assertThat(remote).isNotDone();
      assertThat(remote.get().json()).isEqualTo(local);

      for (String command :
          List.of(
              "optimize --target desk.mean_wait<1m --period 2h --replications 40",
              "analyze --metric desk.mean_wait --warmup auto")) {
        List<Object> args =
            Stream.<Object>concat(
                    Stream.of(command.split(" ", -1)),
                    Stream.of("--for", "4h", "--json", Run.example("queue.yaml")))
                .toList();
        assertThat(
                Run.of(
                        Stream.concat(args.stream(), Stream.of("--workers", SharedKafka.ADDRESS))
                            .toArray())
                    .json())
            .isEqualTo(Run.of(args.toArray()).json());
      }

      Study study = new Study(new Dice()).fit("fitted", 1.5, 2.25, 3.1, 0.7, 4.4);
      IntStream.range(0, 100)
          .forEach(
              i -> study.observe("streamed", Instant.ofEpochSecond(1000L * i), 1 + i % 7 / 3.0));
      try (Workers workers = Workers.of(new WorkerPool(SharedKafka.ADDRESS, "gemel"), study)) {
        assertThat(study.lab().on(workers).predict(500).draws("sum").values())
            .isEqualTo(study.lab().predict(500).draws("sum").values());
      }
    } finally {
      victim.destroyForcibly().waitFor();
      survivor.destroyForcibly().waitFor();
    }
  }
}
