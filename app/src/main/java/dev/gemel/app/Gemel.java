package dev.gemel.app;

import dev.gemel.connectors.internal.kafka.BrokerException;
import dev.gemel.connectors.internal.version.Version;
import dev.gemel.twin.model.BadInputException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code gemel} command. It exits with 0 on success, 2 on bad input and 1 on anything else. */
@Command(
    name = "gemel",
    description = "A Bayesian self-calibrating digital twin for queues and flows.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Gemel.Versions.class,
    sortOptions = false,
    subcommands = {
      DemoCommand.class,
      NewCommand.class,
      InitCommand.class,
      FitCommand.class,
      CheckCommand.class,
      SimulateCommand.class,
      LearnCommand.class,
      ForecastCommand.class,
      BacktestCommand.class,
      AnalyzeCommand.class,
      CompareCommand.class,
      OptimizeCommand.class,
      RosterCommand.class,
      ExploreCommand.class,
      DriversCommand.class,
      ServeCommand.class,
      ReplayCommand.class,
      WorkerCommand.class,
      CompletionCommand.class
    })
public final class Gemel {
  private Gemel() {}

  static final class Versions implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"gemel " + Version.current()};
    }
  }

  public static void main(String[] args) {
    System.exit(
        run(
            new PrintWriter(System.out, true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8),
            args));
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine command =
        commandLine()
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .registerConverter(ZoneId.class, Gemel::zone)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler(Gemel::misused)
            .setExecutionExceptionHandler((failure, line, parsed) -> failed(failure, err));
    try {
      return command.execute(args);
    } catch (OutOfMemoryError e) {
      err.println(
          "error: out of memory; allow more, as with GEMEL_JAVA_OPTS=-Xmx8g, or use fewer"
              + " --threads");
      return 1;
    }
  }

  /** A footer on the class would pass to every command. */
  static CommandLine commandLine() {
    CommandLine command = new CommandLine(new Gemel());
    command
        .getCommandSpec()
        .usageMessage()
        .footer(
            "%nExamples:",
            "  gemel demo",
            "  gemel init calls.csv > model.yaml",
            "  gemel forecast model.yaml calls.csv --horizon 2h",
            "%n'gemel COMMAND --help' has the options, and an example of each.");
    return command;
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      String city = "/" + name.replace(' ', '_').toLowerCase(Locale.ROOT);
      throw new CommandLine.TypeConversionException(
          BadInputException.quote(name)
              + " is not a zone; write it like "
              + ZoneId.getAvailableZoneIds().stream()
                  .filter(zone -> ("/" + zone).toLowerCase(Locale.ROOT).endsWith(city))
                  .sorted()
                  .findFirst()
                  .orElse("Europe/Paris or +01:00"));
    }
  }

  private static int misused(CommandLine.ParameterException fault, String[] args) {
    CommandLine command = fault.getCommandLine();
    if (args.length == 0) {
      command.usage(command.getErr());
      return 2;
    }
    command.getErr().println("error: " + fault.getMessage());
    CommandLine.UnmatchedArgumentException.printSuggestions(fault, command.getErr());
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return 2;
  }

  private static int failed(Exception failure, PrintWriter err) {
    if (failure instanceof BadInputException
        || failure instanceof BrokerException
        || failure instanceof UncheckedIOException) {
      err.println("error: " + failure.getMessage());
      return failure instanceof BadInputException ? 2 : 1;
    }
    err.println("error: Gemel failed; please report this:");
    failure.printStackTrace(err);
    return 1;
  }
}
