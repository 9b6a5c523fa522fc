package dev.gemel.app;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code gemel completion}. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and options in bash or zsh.",
    footer = "%nExample: source <(gemel completion)")
final class CompletionCommand implements Runnable {
  @Spec private CommandSpec command;

  @Override
  public void run() {
    command
        .commandLine()
        .getOut()
        .println(AutoComplete.bash("gemel", command.root().commandLine()));
  }
}
