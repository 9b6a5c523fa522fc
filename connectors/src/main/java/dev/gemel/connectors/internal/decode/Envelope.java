package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;

/** What a tool wraps around its data. A tree without the wrapping passes as it is. */
@FunctionalInterface
interface Envelope {
  Envelope NONE = (tree, record) -> tree;

  /**
   * An object for each row, alone or in a list. A missing node stands for data that are no event.
   */
  JsonNode open(JsonNode tree, RawRecord record);

  /** The tree of a record that is neither JSON nor behind a schema's id, if the format has such. */
  default Optional<JsonNode> decodeBinary(byte[] value) {
    return Optional.empty();
  }

  default boolean expectsTombstones() {
    return false;
  }
}
