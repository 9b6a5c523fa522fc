package dev.gemel.app.internal.report;

import dev.gemel.connectors.internal.table.Csv;
import dev.gemel.des.plot.Plot;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The result of an experiment as sentences, tables and plots, to be shown in a terminal, a page or
 * a spreadsheet.
 */
public final class Digest {
  /** The first row is the header. */
  private record Section(String title, List<List<String>> rows, boolean brief) {}

  private record Figure(Plot plot, String caption) {}

  private final String title;
  private final List<String> warnings;
  private final List<String> sentences = new ArrayList<>();
  private final List<String> assumptions = new ArrayList<>();
  private final List<Section> sections = new ArrayList<>();
  private final List<Figure> figures = new ArrayList<>();
  private final List<List<Object>> data = new ArrayList<>();

  Digest(String title, List<String> warnings) {
    this.title = title;
    this.warnings = warnings;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** Adds things that the result takes for granted. */
  public Digest assuming(List<String> more) {
    assumptions.addAll(more);
    return this;
  }

  public String text() {
    StringBuilder text =
        new StringBuilder(title).append("\n\n").append(String.join("\n", sentences)).append('\n');
    for (Section section : sections) {
      if (section.brief) {
        TextTable table = new TextTable(1, section.rows.get(0).toArray(String[]::new));
        section.rows.stream().skip(1).forEach(row -> table.row(row.toArray(String[]::new)));
        text.append('\n').append(table);
      }
    }
    text.append(assumptions.isEmpty() ? "" : "\nAssumptions:\n");
    assumptions.forEach(assumption -> text.append("- ").append(assumption).append('\n'));
    return text.toString().replaceAll("[\\p{Cc}&&[^\n]]", "?");
  }

  public String csv() {
    return Csv.of(data);
  }

  public String html() {
    Html page = new Html(title);
    sentences.forEach(sentence -> page.text("p class=\"verdict\"", sentence));
    if (!warnings.isEmpty()) {
      page.element(
          "ul class=\"warnings\"", () -> warnings.forEach(warning -> page.text("li", warning)));
    }
    if (!assumptions.isEmpty()) {
      page.element(
          "section class=\"assumptions\"",
          () ->
              page.text("h2", "Assumptions")
                  .element("ul", () -> assumptions.forEach(each -> page.text("li", each))));
    }
    page.element(
        "div class=\"plots\"",
        () -> figures.forEach(figure -> page.figure(figure.plot, figure.caption)));
    sections.forEach(section -> page.text("h2", section.title).table(section.rows));
    return page.toString();
  }

  void say(String sentence) {
    sentences.add(sentence);
  }

  void table(String heading, List<String> header, Stream<List<String>> rows) {
    sections.add(new Section(heading, Stream.concat(Stream.of(header), rows).toList(), true));
  }

  /** A table for the page alone. */
  void details(String heading, List<String> header, Stream<List<String>> rows) {
    sections.add(new Section(heading, Stream.concat(Stream.of(header), rows).toList(), false));
  }

  void plot(Plot plot, String caption) {
    figures.add(new Figure(plot, caption));
  }

  /** A row of the CSV, the header first. */
  void record(Object... cells) {
    data.add(List.of(cells));
  }
}
