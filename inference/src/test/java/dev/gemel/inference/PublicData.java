package dev.gemel.inference;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The public data sets, which a test has only if the property {@code gemel.data} names them. */
public final class PublicData {
  private PublicData() {}

  public static String text(String file) throws IOException {
    String folder = System.getProperty("gemel.data", "");
    if (folder.isEmpty()) {
      System.err.println(
          "Skipped a test on " + file + ": the property gemel.data names no folder.");
    }
    assumeTrue(!folder.isEmpty());
    return Files.readString(Path.of(folder, "samples", file));
  }

  /** A column of a plain CSV file; NaN where it says NA. */
  public static double[] column(String file, int index) throws IOException {
    return text(file)
        .lines()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index].replace("NA", "NaN")))
        .toArray();
  }

  /** A list of numbers in a JSON file. */
  public static double[] list(String file, String key) throws IOException {
    String text = text(file);
    int from = text.indexOf('[', text.indexOf('"' + key + '"'));
    return Stream.of(text.substring(from + 1, text.indexOf(']', from)).split(",", -1))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }
}
