package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.text.TextFile;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of an event or a visit, each with the aliases that other tools give its column. */
public enum Field {
  TIME("timestamp timetimestamp datetime eventtime"),
  TYPE("lifecyclestate lifecycletransition lifecycle transition eventtype"),
  ENTITY("caseid case caseconceptname casekey traceid entityid jobid orderid ticketid patientid"),
  STATION("activity conceptname activityname task operation step"),
  CLASS(
      "jobtype casetype product producttype customertype category processmodelid caseclass"
          + " casecasetype caseproduct"),
  SERVER("resource orgresource agent worker operator machine"),
  SENSOR(""),
  VALUE(""),
  /** Only a machine's state event has one, so the name is free for an attribute of any other. */
  STATE(""),
  ID(""),
  ARRIVED(
      "arrival arrivaltime arrivaltimestamp enabletime enabledtime queued queuetime submit"
          + " submitted submittime submittedat"),
  STARTED("start starttime starttimestamp startedat startdate begin"),
  ENDED(
      "end endtime endtimestamp endedat enddate complete completetime completetimestamp completed"
          + " finish finishtime"),

  /** When an abandoned visit ended, if that has a column of its own. */
  ABANDONED(""),
  OUTCOME(""),

  /** The date of times that are only times of day. */
  DATE("day"),
  /** The lengths from which a visit's other times follow. Their columns must be mapped. */
  WAIT(""),
  SERVICE("");

  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]+");
  private static final Map<String, Field> BY_LABEL = new HashMap<>();
  private static final Map<String, Field> BY_ALIAS = new HashMap<>();

  static {
    for (Field field : values()) {
      if (!field.isLength()) {
        BY_LABEL.put(field.label(), field);
      }
      Stream.of(field.aliases.split(" ", -1))
          .filter(alias -> !alias.isEmpty())
          .forEach(alias -> BY_ALIAS.put(alias, field));
    }
  }

  private final String label = name().toLowerCase(Locale.ROOT);
  private final String aliases;

  Field(String aliases) {
    this.aliases = aliases;
  }

  public String label() {
    return label;
  }

  boolean isLength() {
    return this == WAIT || this == SERVICE;
  }

  /** The field of a key under {@code log}. */
  static Field ofKey(String key) {
    return valueOf(key.toUpperCase(Locale.ROOT));
  }

  boolean isTime() {
    return this == TIME || this == ARRIVED || this == STARTED || this == ENDED || this == ABANDONED;
  }

  /** The field with this name, whatever its case and the space around it. */
  static @Nullable Field named(String name) {
    return BY_LABEL.get(TextFile.trim(name).toLowerCase(Locale.ROOT));
  }

  /** The field that another tool's column name stands for. */
  static @Nullable Field aliased(String name) {
    return BY_ALIAS.get(normalised(name));
  }

  /** A name without its case, spaces and punctuation. */
  static String normalised(String name) {
    return PUNCTUATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
