package dev.gemel.app;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.gemel.app.internal.report.FitTables;
import dev.gemel.app.internal.report.TextTable;
import dev.gemel.connectors.internal.sample.FittedGroup;
import dev.gemel.connectors.internal.sample.SampleData;
import dev.gemel.connectors.model.Fragment;
import dev.gemel.inference.fit.Ranking;
import dev.gemel.inference.sample.RateProfile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A fit as text for a terminal. */
final class FitText {
  private static final int SHOWN = 10;

  private FitText() {}

  static String of(SampleData data, FittedGroup fitted, boolean all, @Nullable Path saved) {
    StringBuilder text =
        new StringBuilder(
                FitTables.heading(data, fitted.group()).replaceAll("[\\p{Cc}\\p{Cf}]", "?"))
            .append("\n\n");
    RateProfile profile = fitted.group().profile();
    if (profile != null) {
      text.append(table(FitTables.profile(data, fitted.group(), profile)))
          .append(FitTables.dispersion(profile))
          .append("\n\n");
    }
    Ranking ranking = fitted.ranking();
    if (ranking != null) {
      List<List<String>> rows = FitTables.ranking(ranking);
      int shown = all ? rows.size() : Math.min(rows.size(), SHOWN + 1);
      text.append(table(rows.subList(0, shown)))
          .append(
              shown < rows.size()
                  ? "and " + (rows.size() - shown) + " more; --all lists them\n"
                  : "");
      if (all) {
        ranking
            .omitted()
            .forEach(
                (family, reason) ->
                    text.append("not ")
                        .append(family.label())
                        .append(": ")
                        .append(reason)
                        .append('\n'));
      }
      text.append('\n').append(FitTables.outcome(ranking)).append("\n\n");
      ranking.recommended().ifPresent(fit -> text.append(table(FitTables.parameters(fit))));
    }
    if (!fitted.empirical().isEmpty()) {
      text.append(ranking == null ? "" : "\n").append(table(FitTables.empirical(fitted)));
    }
    return text + (fitted.group().sample().hasNegatives() ? "" : use(data, fitted, saved));
  }

  private static String use(SampleData data, FittedGroup fitted, @Nullable Path saved) {
    StringBuilder text =
        new StringBuilder(
            "\nIn a model file"
                + (data.unit() == null ? ", if the values are seconds (or else give --unit)" : "")
                + ":\n");
    Ranking ranking = fitted.ranking();
    if (ranking != null) {
      ranking
          .recommended()
          .ifPresent(
              fit ->
                  text.append("  ")
                      .append(Fragment.of(fit, requireNonNullElse(data.unit(), "s")))
                      .append('\n'));
    }
    if (saved == null) {
      return text
          + (ranking == null ? "  " : "  or, to keep the doubt about it, ")
          + "the file that --save writes\n";
    }
    String group = fitted.group().name().isEmpty() ? "" : ", group: " + yaml(fitted.group().name());
    String keys = "{posterior: " + yaml(saved.toString()) + group;
    // Without a family, a posterior file gives the best predictor.
    String family =
        Optional.ofNullable(ranking)
            .flatMap(all -> all.recommended().filter(fit -> !fit.equals(all.best())))
            .map(fit -> ", family: " + fit.family().label())
            .orElse("");
    return text
        + "  "
        + keys
        + family
        + "}   # with the doubt about it\n  {learn: auto, prior: "
        + keys
        + "}}   # to go on learning from events\n";
  }

  private static String yaml(String text) {
    return text.matches("[\\w./-]+") ? text : JsonNodeFactory.instance.textNode(text).toString();
  }

  private static TextTable table(List<List<String>> rows) {
    TextTable table = new TextTable(1, rows.get(0).toArray(String[]::new));
    rows.stream().skip(1).forEach(row -> table.row(row.toArray(String[]::new)));
    return table;
  }
}
