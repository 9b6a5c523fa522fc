package dev.gemel.app;

import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Sites;
import dev.gemel.twin.model.BadInputException;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Picks one site out of a log. */
final class SiteOption {
  @Option(
      names = "--site",
      paramLabel = "SITE",
      description =
          "For a model with sites: the one that the log is of, or whose rows are to be read.")
  private String name = "";

  String name() {
    return name;
  }

  /** {@code file} is null where the model need not be named. */
  LogLayout layout(@Nullable ModelFile file) {
    Sites sites =
        file != null ? file.serving().sites() : name.isEmpty() ? null : new Sites("site", Set.of());
    LogLayout layout = file == null ? LogLayout.USUAL : file.layout();
    if (sites == null && name.isEmpty()) {
      return layout;
    }
    if (sites == null || name.isEmpty()) {
      throw new BadInputException(
          sites == null
              ? "--site: the model has no sites; add 'sites: any' to it, or leave --site out"
              : "the model has sites, and each has its own twin; choose one with --site");
    }
    sites
        .fault(name)
        .ifPresent(
            fault -> {
              throw new BadInputException("--site: " + fault);
            });
    return layout.only(new LogLayout.Site(sites.field(), name));
  }
}
