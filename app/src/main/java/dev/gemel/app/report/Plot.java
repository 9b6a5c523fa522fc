package dev.gemel.app.report;

import dev.gemel.connectors.model.Fragment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A plot as SVG. Each mark names a class of the style sheet. */
final class Plot {
  private static final int LEFT = 62;
  private static final int TOP = 10;
  private static final int WIDTH = 420;
  private static final int HEIGHT = 250;

  private final String title;
  private final Axis x;
  private final Axis y;
  private final StringBuilder marks = new StringBuilder();

  Plot(String title, Axis x, Axis y) {
    this.title = title;
    this.x = x;
    this.y = y;
  }

  Plot line(String style, double[] xs, double[] ys) {
    return path(style, points(xs, ys).collect(Collectors.joining("L", "M", "")));
  }

  /** The area between two lines. */
  Plot band(double[] xs, double[] lows, double[] highs) {
    List<String> back = new ArrayList<>(points(xs, highs).toList());
    Collections.reverse(back);
    return path(
        "band",
        Stream.concat(points(xs, lows), back.stream()).collect(Collectors.joining("L", "M", "Z")));
  }

  Plot dots(double[] xs, double[] ys) {
    return path(
        "dots", points(xs, ys).map(point -> "M" + point + "h0").collect(Collectors.joining()));
  }

  /** One bar between each two edges. */
  Plot bars(double[] edges, double[] heights) {
    return path(
        "bars",
        IntStream.range(0, heights.length)
            .mapToObj(
                i ->
                    points(
                            new double[] {edges[i], edges[i], edges[i + 1], edges[i + 1]},
                            new double[] {0, heights[i], heights[i], 0})
                        .collect(Collectors.joining("L", "M", "Z")))
            .collect(Collectors.joining()));
  }

  private Plot path(String style, String data) {
    marks
        .append("<path class=\"")
        .append(style)
        .append("\" d=\"")
        .append(data.length() > 2 ? data : "")
        .append("\"/>");
    return this;
  }

  private Stream<String> points(double[] xs, double[] ys) {
    return IntStream.range(0, xs.length)
        .mapToObj(
            i ->
                String.format(
                    Locale.ROOT,
                    "%.1f,%.1f",
                    WIDTH * x.share(xs[i]),
                    HEIGHT * (1 - y.share(ys[i]))));
  }

  String svg() {
    StringBuilder svg =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "<svg viewBox=\"%d %d %d %d\" role=\"img\"><title>%s</title>",
                -LEFT,
                -TOP,
                LEFT + WIDTH + 18,
                TOP + HEIGHT + 44,
                Html.escape(title)));
    for (double tick : x.ticks()) {
      svg.append(
          String.format(
              Locale.ROOT,
              "<path class=\"grid\" d=\"M%1$.1f,0V%2$d\"/><text x=\"%1$.1f\" y=\"%3$d\""
                  + " text-anchor=\"middle\">%4$s</text>",
              WIDTH * x.share(tick),
              HEIGHT,
              HEIGHT + 16,
              label(tick, x)));
    }
    for (double tick : y.ticks()) {
      svg.append(
          String.format(
              Locale.ROOT,
              "<path class=\"grid\" d=\"M0,%1$.1fH%2$d\"/><text x=\"-6\" y=\"%1$.1f\" dy=\"4\""
                  + " text-anchor=\"end\">%3$s</text>",
              HEIGHT * (1 - y.share(tick)),
              WIDTH,
              label(tick, y)));
    }
    svg.append(
        String.format(
            Locale.ROOT,
            "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
            WIDTH / 2,
            HEIGHT + 36,
            Html.escape(x.label())));
    svg.append(
        String.format(
            Locale.ROOT,
            "<text transform=\"rotate(-90)\" x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
            -HEIGHT / 2,
            12 - LEFT,
            Html.escape(y.label())));
    // An inner svg clips what it holds.
    return svg
        + String.format(
            Locale.ROOT, "<svg width=\"%d\" height=\"%d\">%s</svg></svg>", WIDTH, HEIGHT, marks);
  }

  private static String label(double tick, Axis axis) {
    return Fragment.digits(tick, axis.log() ? tick : axis.to() - axis.from());
  }
}
