package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** A simulated pit for the example FurnaceTwin, integrated by Euler's method in steps of 2 s. */
final class SoakingPit {
  private static final double HOUR = 3600;

  final List<Event> events = new ArrayList<>();

  /** By the time at which each ingot went in, when it was ready. */
  final NavigableMap<Double, Double> ready = new TreeMap<>();

  /** By time, at each reading. */
  final NavigableMap<Double, Double> heating = new TreeMap<>();

  /** The coefficient wanders, and falls by {@code trend} in each hour besides. */
  SoakingPit(int ingots, double trend, long seed) {
    RandomStream random = RandomStream.of(seed);
    double coefficient = Math.max(0.4, random.normal(0.6, 0.15));
    double furnace = random.normal(1250, 100);
    double now = Sensed.START;
    for (int i = 0; i < ingots; i++) {
      double charged = now;
      double ingot = random.normal(400, 60);
      furnace -= random.normal(150, 20);
      events.add(Event.of(now, EventType.START, "i" + i, "pit", ""));
      while (ingot < 1150) {
        if (Math.round(now - charged) % 300 == 100) {
          events.add(
              Sensed.reading(
                  now - Sensed.START, "", "", "thermocouple", furnace + 5 * random.normal()));
          events.add(
              Sensed.reading(
                  now - Sensed.START, "", "", "pyrometer", ingot + 25 * random.normal()));
          heating.put(now, coefficient);
        }
        double hours = 2 / HOUR;
        ingot += coefficient * (furnace - ingot) * hours;
        furnace += 0.8 * (1350 - furnace) * hours + 10 * Math.sqrt(hours) * random.normal();
        coefficient =
            Math.max(0.1, coefficient - trend * hours + 0.01 * Math.sqrt(hours) * random.normal());
        now += 2;
      }
      ready.put(charged, now);
      events.add(Event.of(now, EventType.START, "i" + i, "crane", ""));
      events.add(Event.of(now + 60 * random.gamma(6), EventType.END, "i" + i, "crane", ""));
    }
    events.sort(Comparator.comparingLong(Event::time));
  }

  /** Compiles a source file into a jar, with these keys as its model.yaml. */
  static Path jar(Path source, String keys, Path folder) throws IOException {
    Path classes = Files.createTempDirectory(folder, "classes");
    Files.writeString(classes.resolve("model.yaml"), keys);
    Path jar = folder.resolve(source.getFileName().toString().replace(".java", ".jar"));
    run("javac", "-proc:none", "-cp", System.getProperty("java.class.path"), "-d", classes, source);
    run("jar", "cf", jar, "-C", classes, ".");
    return jar;
  }

  private static void run(String tool, Object... args) {
    assertThat(
            ToolProvider.findFirst(tool)
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    Stream.of(args).map(String::valueOf).toArray(String[]::new)))
        .isZero();
  }
}
