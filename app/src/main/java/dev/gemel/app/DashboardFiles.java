package dev.gemel.app;

import dev.gemel.connectors.internal.http.Dashboard;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of the dashboard, all from the jar. */
final class DashboardFiles {
  private static final String OWN = "dev/gemel/app/dashboard/";
  private static final String UPLOT = "META-INF/resources/webjars/uplot/1.6.30/dist/";

  private DashboardFiles() {}

  static Dashboard with(Dashboard.@Nullable Demo demo) {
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
            "address.js",
            "alerts.js",
            "api.js",
            "changes.js",
            "chart.js",
            "demo.js",
            "dom.js",
            "feed.js",
            "form.js",
            "format.js",
            "health.js",
            "inputs.js",
            "machines.js",
            "main.js",
            "network.js",
            "orders.js",
            "outlook.js",
            "overview.js",
            "parse.js",
            "record.js",
            "roster.js",
            "staffing.js",
            "stations.js",
            "table.js",
            "throttle.js",
            "whatif.js")
        .forEach(name -> files.put("/assets/" + name, OWN + name));
    return new Dashboard(files, demo);
  }
}
