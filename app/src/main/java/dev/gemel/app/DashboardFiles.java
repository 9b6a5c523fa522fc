package dev.gemel.app;

import dev.gemel.connectors.internal.http.Dashboard;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of the dashboard, all from the jar. */
final class DashboardFiles {
  private static final String OWN = "dev/gemel/app/dashboard/";
  private static final String UPLOT = "META-INF/resources/webjars/uplot/1.6.30/dist/";

  private DashboardFiles() {}

  /** {@code truth} is that of a simulated plant. */
  static Dashboard with(@Nullable BiFunction<String, Instant, OptionalDouble> truth) {
    Map<String, String> files =
        new HashMap<>(
            Map.of(
                "/",
                OWN + "index.html",
                "/assets/uplot.js",
                UPLOT + "uPlot.esm.js",
                "/assets/uplot.css",
                UPLOT + "uPlot.min.css"));
    Stream.of(
            "dashboard.css",
            "icon.svg",
            "main.js",
            "api.js",
            "dom.js",
            "format.js",
            "chart.js",
            "network.js",
            "outlook.js",
            "inputs.js",
            "record.js",
            "alerts.js",
            "whatif.js",
            "staffing.js")
        .forEach(name -> files.put("/assets/" + name, OWN + name));
    return new Dashboard(files, truth);
  }
}
