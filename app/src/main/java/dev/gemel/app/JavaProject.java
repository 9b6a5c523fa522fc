package dev.gemel.app;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.version.Version;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes the Maven project of the template {@code java-model}. */
final class JavaProject {
  static final List<String> FILES = List.of("pom.xml", "src/main/java/model/Clinic.java");
  static final String LIBRARY = "lib/gemel.jar";

  /** The modules up to {@code twin}, and what they need. */
  private static final Pattern IN_LIBRARY =
      Pattern.compile(
          "(?:dev/gemel/(?:des|inference|twin)|org/apache/commons/(?:math3|rng|numbers|statistics)|org/ejml|org/jspecify|assets/org/apache/commons)/.*|META-INF/(?:THIRD-PARTY|LICENSE|NOTICE).*");

  private JavaProject() {}

  static void write(Path folder) throws IOException {
    for (String name : FILES) {
      Files.createDirectories(requireNonNull(folder.resolve(name).toAbsolutePath().getParent()));
      Files.writeString(
          folder.resolve(name),
          NewCommand.template("java-model/" + name).replace("GEMEL_VERSION", Version.current()));
    }
    // So that it builds before Gemel has been installed.
    if (requireNonNull(JavaProject.class.getResource("JavaProject.class")).openConnection()
        instanceof JarURLConnection own) {
      Files.createDirectories(folder.resolve("lib"));
      JarFile jar = own.getJarFile();
      try (ZipOutputStream library =
          new ZipOutputStream(
              new BufferedOutputStream(Files.newOutputStream(folder.resolve(LIBRARY))))) {
        for (JarEntry entry :
            jar.stream().filter(each -> IN_LIBRARY.matcher(each.getName()).matches()).toList()) {
          library.putNextEntry(new ZipEntry(entry.getName()));
          try (InputStream bytes = jar.getInputStream(entry)) {
            bytes.transferTo(library);
          }
        }
      }
    }
  }
}
