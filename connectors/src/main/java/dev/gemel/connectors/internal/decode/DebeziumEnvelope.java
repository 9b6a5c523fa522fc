package dev.gemel.connectors.internal.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.table.JsonTrees;

/**
 * Debezium's change records. The row is the state after the change; the envelope's own fields, such
 * as {@code op}, {@code before.status} and {@code source.ts_ms}, are columns too.
 */
final class DebeziumEnvelope implements Envelope {
  @Override
  public JsonNode open(JsonNode tree, RawRecord record) {
    JsonNode change = ConnectEnvelope.payload(tree);
    if (!change.has("op") || !(change.has("after") || change.has("source"))) {
      // Heartbeats and transaction boundaries share topics with changes.
      boolean control =
          (change.size() == 1 && change.has("ts_ms"))
              || change.has("data_collections")
              || change.path("__deleted").asText().equals("true");
      return control ? tree.path("") : change;
    }
    if (!(JsonTrees.unquoted(change.path("after")) instanceof ObjectNode after)) {
      return tree.path("");
    }
    ObjectNode row = after.objectNode().setAll(after);
    change.forEachEntry(row::putIfAbsent);
    return row;
  }

  @Override
  public boolean expectsTombstones() {
    return true;
  }
}
