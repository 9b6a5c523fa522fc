package dev.gemel.app;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The release's commands, their options and the keys of their JSON. */
class ReleasedCommandsTest {
  /** A word in capitals stands for a file. Commands that need a broker are in ReleasedServeIT. */
  private static final String CALLS =
      """
      new queue FOLDER
      init LOG
      check DESK
      fit LOG --as service --family exponential,gamma,lognormal,empirical
      fit LOG --as arrivals --family exponential
      fit JOBS --from started --to ended --by class --family exponential
      simulate CALL_CENTRE --for 12h --warmup 1h --replications 8 --draws --bands 6h --chance agents.mean_wait>1m --set stations.experts.servers=3
      forecast DESK LOG --replications 200 --draws --bands 30m --chance agents.mean_wait>1m --set stations.agents.servers=+2
      forecast WORKS WORKS_LOG --replications 8
      backtest DESK LOG --from 2024-01-02T18:00 --replications 20
      analyze QUEUE --metric desk.mean_wait --for 2d --warmup auto --replications 20 --quantile 0.5
      compare QUEUE --scenario base: --scenario more:stations.desk.servers=3 --minimize desk.mean_wait --for 2h
      optimize QUEUE --target desk.mean_wait<1m --for 2h --period 1h --replications 40
      explore QUEUE --vary stations.desk.servers=2..4 --metric desk.mean_wait --for 1h --points 20 --further 2 --replications 2
      drivers JOBS --from started --to ended --ignore entity --rows 100
      """;

  @TempDir Path folder;

  private final Contract contract = new Contract();

  @Test
  void everyCommandAndOptionIsKept() throws IOException {
    describe("gemel", Gemel.commandLine().getCommandSpec());
    contract.assertKeeps("commands.txt");
  }

  private void describe(String subject, CommandSpec command) {
    for (OptionSpec option : command.options()) {
      Stream.of(option.names()).forEach(name -> describe(subject, name, option));
      if (option.required()) {
        contract.require(subject, option.names());
      }
    }
    for (PositionalParamSpec argument : command.positionalParameters()) {
      String name = "argument " + (argument.index().min() + 1);
      describe(subject, name, argument);
      if (argument.arity().min() > 0) {
        contract.require(subject, name);
      }
    }
    command
        .subcommands()
        .forEach((name, child) -> describe(subject + " " + name, child.getCommandSpec()));
  }

  private void describe(String subject, String name, ArgSpec argument) {
    if (argument.isOption() && argument.arity().min() == 0) {
      contract.offer(subject, name);
    }
    if (argument.arity().max() > 0) {
      contract.offer(subject, name + " VALUE");
    }
    if (argument.isMultiValue()) {
      contract.offer(subject, name + " may be repeated");
    }
    if (!argument.splitRegex().isEmpty()) {
      contract.offer(subject, name + " is split at " + argument.splitRegex());
    }
    if (argument.completionCandidates() != null) {
      for (String value : argument.completionCandidates()) {
        contract.offer(subject, name + " " + value.toLowerCase(Locale.ROOT));
      }
    }
  }

  @Test
  void everyKeyOfTheirJsonIsKept() throws IOException {
    Map<String, Path> files =
        Map.of(
            "FOLDER", folder.resolve("new"),
            "DESK", Release.example("desk.yaml"),
            "QUEUE", Release.example("queue.yaml"),
            "CALL_CENTRE", Release.example("call-centre.yaml"),
            "WORKS", Run.ROOT.resolve(".ci/models/works.yaml"),
            "LOG", Release.logWithAChange(folder),
            "JOBS", simulatedLog(Release.example("job-shop.yaml")),
            "WORKS_LOG", simulatedLog(Run.ROOT.resolve(".ci/models/works-plant.yaml")));
    for (String call : CALLS.lines().toList()) {
      Object[] words =
          Stream.of((call + " --json").split(" ", -1))
              .map(word -> files.containsKey(word) ? files.get(word) : word)
              .toArray();
      contract.offerJson("gemel " + words[0], Run.of(words).json());
    }
    contract.assertKeeps("command-json.txt");
  }

  private Path simulatedLog(Path model) throws IOException {
    Path log = folder.resolve(model.getFileName() + ".csv");
    Run.of("simulate", model, "--for=1d", "--replications=1", "--log", log, "--json").json();
    return log;
  }
}
