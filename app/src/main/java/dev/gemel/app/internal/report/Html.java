package dev.gemel.app.internal.report;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.plot.Plot;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;

/** Builds a page that needs nothing but itself. All text is escaped. */
final class Html {
  private final StringBuilder page = new StringBuilder();

  Html(String title) {
    page.append(
        """
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <link rel="icon" href="data:,">
        """);
    text("title", title);
    try (InputStream style = requireNonNull(Html.class.getResourceAsStream("report.css"))) {
      page.append("<style>")
          .append(new String(style.readAllBytes(), StandardCharsets.UTF_8))
          .append("</style></head><body>\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    text("h1", title);
  }

  /** An element that holds text. {@code tag} may have attributes after its name. */
  Html text(String tag, String text) {
    return element(tag, () -> page.append(Plot.escape(text)));
  }

  Html element(String tag, Runnable content) {
    page.append('<').append(tag).append('>');
    content.run();
    page.append("</").append(tag.split(" ", 2)[0]).append(">\n");
    return this;
  }

  /** The first row is the header. */
  Html table(List<List<String>> rows) {
    return element(
        "div class=\"scroll\" tabindex=\"0\"",
        () ->
            element(
                "table",
                () ->
                    IntStream.range(0, rows.size())
                        .forEach(
                            i ->
                                element(
                                    "tr",
                                    () ->
                                        rows.get(i)
                                            .forEach(cell -> text(i == 0 ? "th" : "td", cell))))));
  }

  Html figure(Plot plot, String caption) {
    return element(
        "figure",
        () -> {
          page.append(plot.svg());
          text("figcaption", caption);
        });
  }

  @Override
  public String toString() {
    return page + "</body></html>\n";
  }
}
