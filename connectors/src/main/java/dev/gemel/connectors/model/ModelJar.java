package dev.gemel.connectors.model;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Program;
import dev.gemel.twin.study.TwinModel;
import dev.gemel.twin.study.TwinProgram;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;

/**
 * A jar with a {@link TwinModel}. Loading one runs its code, so only a command line names it. A
 * {@code model.yaml} at its root gives the keys that are not about the system itself.
 *
 * @param top the model file that stands for it, with a station for each name that events may give
 */
record ModelJar(Program program, Node top) {
  private static final String KEYS_FILE = "model.yaml";
  private static final List<String> KEYS =
      List.of("version", "name", "zone", "events", "log", "sites", "forecasts", "alerts");

  static boolean isJar(Path path) {
    return path.toString().toLowerCase(Locale.ROOT).endsWith(".jar");
  }

  static ModelJar read(Path path) {
    try (JarFile jar = new JarFile(path.toFile())) {
      // It stays open, since the model may load classes for as long as it runs.
      ClassLoader loader =
          new URLClassLoader(new URL[] {path.toUri().toURL()}, ModelJar.class.getClassLoader());
      Class<? extends TwinModel> type = modelClass(jar, loader);
      Program program = TwinProgram.of(type.getConstructor().newInstance());
      String place = path + ", " + KEYS_FILE;
      Map<String, Node> keys =
          new LinkedHashMap<>(
              YamlReader.parse(standIn(type, program), "", line -> path.toString()).entries());
      JarEntry own = jar.getJarEntry(KEYS_FILE);
      if (own != null) {
        String text = new String(jar.getInputStream(own).readAllBytes(), StandardCharsets.UTF_8);
        keys.putAll(
            YamlReader.parse(text, "", line -> place + ", line " + line).allowing(KEYS).entries());
      }
      return new ModelJar(program, new Node(place, "", null, keys));
    } catch (IOException e) {
      throw new BadInputException(
          path + ": cannot be read as a jar; check the path, or build it again");
    } catch (InvocationTargetException e) {
      throw new BadInputException(path + ": the model's constructor failed: " + e.getCause());
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new BadInputException(
          path
              + ": the model cannot be loaded ("
              + e
              + "); it needs a public class with a public constructor without arguments, compiled"
              + " for Java 17");
    }
  }

  private static Class<? extends TwinModel> modelClass(JarFile jar, ClassLoader loader) {
    List<Class<? extends TwinModel>> found = new ArrayList<>();
    List<String> unloadable = new ArrayList<>();
    for (JarEntry entry : Collections.list(jar.entries())) {
      String file = entry.getName();
      if (file.endsWith(".class") && !file.contains("-")) {
        try {
          Class<?> type =
              Class.forName(file.replaceFirst("\\.class$", "").replace('/', '.'), false, loader);
          if (TwinModel.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers())) {
            found.add(type.asSubclass(TwinModel.class));
          }
        } catch (ClassNotFoundException | LinkageError e) {
          // A bundled library may have classes whose optional dependencies are missing.
          unloadable.add(e.toString());
        }
      }
    }
    if (found.size() != 1) {
      throw new BadInputException(
          jar.getName()
              + ": a jar needs exactly one class that implements TwinModel, and this has "
              + (found.isEmpty()
                  ? "none"
                  : found.stream().map(Class::getName).collect(Collectors.joining(" and ")))
              + (unloadable.isEmpty()
                  ? ""
                  : "; a class could not be loaded: " + unloadable.get(0)));
    }
    return found.get(0);
  }

  /** JSON is YAML, and quotes any name. */
  private static String standIn(Class<?> type, Program program) {
    String name = type.getSimpleName().toLowerCase(Locale.ROOT);
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("version", 1).put("name", name);
    List<String> stations = program.stations().isEmpty() ? List.of(name) : program.stations();
    // None of these numbers is ever used.
    ObjectNode second = json.objectNode().put("constant", "1s");
    json.putObject("sources").putObject("model").put("to", stations.get(0)).set("arrivals", second);
    for (String station : stations) {
      json.withObjectProperty("stations")
          .putObject(station)
          .put("servers", 2)
          .set("service", second);
    }
    return json.toString();
  }
}
