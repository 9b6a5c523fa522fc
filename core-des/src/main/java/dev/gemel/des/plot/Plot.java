package dev.gemel.des.plot;

import dev.gemel.des.internal.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A plot as SVG. It stands alone, and a page can restyle its marks by their classes. */
public final class Plot {
  private static final int LEFT = 62;
  private static final int TOP = 10;
  private static final int WIDTH = 420;
  private static final int HEIGHT = 250;
  private static final int MAX_BARS = 40;
  private static final String CENTRED = "text-anchor=\"middle\"";
  private static final String GRID = "class=\"grid\" stroke=\"#dfe3e9\"";

  private final String title;
  private final Axis x;
  private final Axis y;
  private final StringBuilder marks = new StringBuilder();
  private final Map<Double, String> labels = new TreeMap<>();

  public Plot(String title, Axis x, Axis y) {
    this.title = title;
    this.x = x;
    this.y = y;
    Arrays.stream(x.ticks()).forEach(tick -> labels.put(tick, x.text(tick)));
  }

  /** Puts these texts, by their values, in place of the numbers along the horizontal axis. */
  @Internal
  public Plot labelled(Map<Double, String> ticks) {
    labels.clear();
    labels.putAll(ticks);
    return this;
  }

  /** A line through the points, on axes that hold them all. */
  public static Plot of(String xLabel, double[] xs, String yLabel, double[] ys) {
    return new Plot(yLabel, Axis.spanning(xLabel, xs), Axis.around(yLabel, ys)).line(xs, ys);
  }

  /** The share of the values in each of some equal bins. */
  public static Plot histogram(String label, double[] values) {
    return histogram(label, values, Arrays.stream(values).map(value -> 1).toArray());
  }

  /** The same for values with weights. Whole numbers get bins of whole widths. */
  public static Plot histogram(String label, double[] values, double[] weights) {
    Axis range = Axis.spanning(label, values);
    boolean whole = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
    double span = range.to() - range.from() + (whole ? 1 : 0);
    double width =
        whole
            ? Math.ceil(span / MAX_BARS)
            : span / Math.min(MAX_BARS, 1 + Math.floor(Math.sqrt(values.length)));
    double[] shares = new double[(int) Math.ceil(span / width - 1e-9)];
    double[] edges = new double[shares.length + 1];
    Arrays.setAll(edges, i -> range.from() - (whole ? 0.5 : 0) + i * width);
    double total = Arrays.stream(weights).sum();
    for (int i = 0; i < values.length; i++) {
      shares[(int) Math.min(shares.length - 1, (values[i] - edges[0]) / width)] +=
          weights[i] / total;
    }
    return new Plot(label, Axis.spanning(label, edges), Axis.around("share", shares).fromZero())
        .bars(edges, shares);
  }

  public Plot line(double[] xs, double[] ys) {
    return path("class=\"line\" stroke=\"#1666c5\" stroke-width=\"1.6\"", through(xs, ys));
  }

  /** A thinner, darker line: the data beside a fit, or the theory beside a simulation. */
  public Plot reference(double[] xs, double[] ys) {
    return path("class=\"reference\" stroke=\"#1c2430\" stroke-width=\"1.1\"", through(xs, ys));
  }

  /** A line that keeps each height until the next point. */
  public Plot steps(double[] xs, double[] ys) {
    int corners = Math.max(0, 2 * xs.length - 1);
    return line(
        IntStream.range(0, corners).mapToDouble(i -> xs[(i + 1) / 2]).toArray(),
        IntStream.range(0, corners).mapToDouble(i -> ys[i / 2]).toArray());
  }

  /** The area between two lines. */
  public Plot band(double[] xs, double[] lows, double[] highs) {
    List<String> back = new ArrayList<>(points(xs, highs).toList());
    Collections.reverse(back);
    return path(
        "class=\"band\" fill=\"#1666c5\" fill-opacity=\".25\"",
        Stream.concat(points(xs, lows), back.stream()).collect(Collectors.joining("L", "M", "Z")));
  }

  public Plot dots(double[] xs, double[] ys) {
    return path(
        "class=\"dots\" stroke=\"#1c2430\" stroke-width=\"4\" stroke-linecap=\"round\""
            + " stroke-opacity=\".75\"",
        points(xs, ys).map(point -> "M" + point + "h0").collect(Collectors.joining()));
  }

  /** One bar between each two edges. */
  public Plot bars(double[] edges, double[] heights) {
    return path(
        "class=\"bars\" fill=\"#5b6675\" fill-opacity=\".3\" stroke=\"#fff\" stroke-width=\".6\"",
        IntStream.range(0, heights.length)
            .mapToObj(
                i ->
                    through(
                            new double[] {edges[i], edges[i], edges[i + 1], edges[i + 1]},
                            new double[] {0, heights[i], heights[i], 0})
                        + "Z")
            .collect(Collectors.joining()));
  }

  public String svg() {
    Formatter svg = new Formatter(Locale.ROOT);
    svg.format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"%d %d %d %d\" width=\"500\""
            + " role=\"img\" font-family=\"sans-serif\" font-size=\"12\""
            + " fill=\"#5b6675\"><title>%s</title>",
        -LEFT, -TOP, LEFT + WIDTH + 18, TOP + HEIGHT + 44, escape(title));
    for (Map.Entry<Double, String> tick : labels.entrySet()) {
      double at = WIDTH * x.share(tick.getKey());
      svg.format("<path %s d=\"M%.1f,0V%d\"/>", GRID, at, HEIGHT);
      svg.format(
          "<text x=\"%.1f\" y=\"%d\" %s>%s</text>",
          at, HEIGHT + 16, CENTRED, escape(tick.getValue()));
    }
    for (double tick : y.ticks()) {
      double at = HEIGHT * (1 - y.share(tick));
      svg.format("<path %s d=\"M0,%.1fH%d\"/>", GRID, at, WIDTH);
      svg.format(
          "<text x=\"-6\" y=\"%.1f\" dy=\"4\" text-anchor=\"end\">%s</text>", at, y.text(tick));
    }
    svg.format(
        "<text x=\"%d\" y=\"%d\" %s>%s</text>", WIDTH / 2, HEIGHT + 36, CENTRED, escape(x.label()));
    svg.format(
        "<text transform=\"rotate(-90)\" x=\"%d\" y=\"%d\" %s>%s</text>",
        -HEIGHT / 2, 12 - LEFT, CENTRED, escape(y.label()));
    // The inner svg element clips the marks.
    svg.format(
        "<svg width=\"%d\" height=\"%d\" fill=\"none\" stroke-linejoin=\"round\">%s</svg></svg>",
        WIDTH, HEIGHT, marks);
    return svg.toString();
  }

  /** Escapes text for SVG or HTML. */
  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private Plot path(String attributes, String data) {
    marks.append("<path " + attributes + " d=\"" + (data.length() > 2 ? data : "") + "\"/>");
    return this;
  }

  private String through(double[] xs, double[] ys) {
    return points(xs, ys).collect(Collectors.joining("L", "M", ""));
  }

  private Stream<String> points(double[] xs, double[] ys) {
    if (xs.length != ys.length) {
      throw new IllegalArgumentException(
          "there are "
              + xs.length
              + " values of x and "
              + ys.length
              + " of y; give one of each for a point");
    }
    return IntStream.range(0, xs.length)
        .mapToObj(
            i -> tenths(WIDTH * x.share(xs[i])) + "," + tenths(HEIGHT * (1 - y.share(ys[i]))));
  }

  private static double tenths(double value) {
    return Math.rint(10 * value) / 10;
  }
}
