package dev.gemel.connectors.log;

import dev.gemel.connectors.text.TextFile;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of an event or a visit. Others are ignored. */
enum Field {
  TIME,
  TYPE,
  ENTITY,
  STATION,
  CLASS,
  SERVER,
  SENSOR,
  VALUE,
  ID,
  ARRIVED,
  STARTED,
  ENDED,
  OUTCOME;

  private static final Map<String, Field> BY_LABEL =
      Stream.of(values()).collect(Collectors.toMap(Field::label, field -> field));

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The field with this name, whatever its case and the space around it. */
  static @Nullable Field named(String name) {
    Field exact = BY_LABEL.get(name);
    return exact != null ? exact : BY_LABEL.get(TextFile.trim(name).toLowerCase(Locale.ROOT));
  }
}
