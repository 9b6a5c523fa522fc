package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked outside the checkout, in a folder with a space in its name. */
@Timeout(300)
class ArchiveIT {
  @TempDir Path folder;

  @Test
  void itsLauncherRunsTheDemoAndNamesAMissingJava() throws Exception {
    String name = Run.of("--version").out().strip().replace(' ', '-');
    Path place = folder.resolve("my programs");
    Served.output(
        new ProcessBuilder(
            Programs.find("unzip").toString(),
            "-q",
            Served.JAR.resolveSibling(name + ".zip").toString(),
            "-d",
            place.toString()));
    Path home = place.resolve(name);
    assertThat(Files.readString(home.resolve("bin/gemel.cmd"))).startsWith("@echo off\r\n");
    assertThat(Files.readString(home.resolve("CHANGELOG.md")))
        .contains("## " + name.substring("gemel-".length()));
    assertThat(Files.readString(home.resolve("python/pyproject.toml")))
        .contains('"' + name.substring("gemel-".length()) + '"');
    assertThat(home.resolve("python/gemel/py.typed")).exists();

    Path link = Files.createSymbolicLink(folder.resolve("gemel"), home.resolve("bin/gemel"));
    ProcessBuilder demo =
        new ProcessBuilder(link.toString(), "demo", "--for", "3s", "--port", "0")
            .directory(folder.toFile());
    demo.environment().put("GEMEL_JAVA_HOME", System.getProperty("java.home"));
    demo.environment().put("GEMEL_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    assertThat(Served.output(demo)).contains("http://127.0.0.1:");

    demo.environment().put("GEMEL_JAVA_HOME", folder.toString());
    Process refused = demo.start();
    assertThat(refused.getInputStream())
        .asString(StandardCharsets.UTF_8)
        .contains("is not Java 17 or later");
    assertThat(refused.waitFor()).isEqualTo(1);
  }
}
