package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.Row;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The wire formats of records, by the names that {@code log.format} takes. */
public final class RecordFormats {
  public static final String DEFAULT = "json";

  /** A decoder is made from the model's rules, which tell it the columns that are wanted. */
  private static final Map<String, Function<MappingRules, RecordDecoder>> DECODERS =
      Map.ofEntries(Map.entry(DEFAULT, JsonDecoder::new));

  private RecordFormats() {}

  public static Set<String> names() {
    return DECODERS.keySet();
  }

  /**
   * Decodes the lines of a file as records. It gives no rows for JSON, which is detected anyway.
   */
  public static Function<String, List<Row>> lineDecoder(MappingRules rules) {
    return rules.format().equals(DEFAULT) ? line -> List.of() : decoder(rules)::decodeLine;
  }

  static RecordDecoder decoder(MappingRules rules) {
    return requireNonNull(DECODERS.get(rules.format()), rules.format()).apply(rules);
  }
}
