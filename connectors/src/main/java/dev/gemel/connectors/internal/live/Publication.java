package dev.gemel.connectors.internal.live;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import java.nio.charset.StandardCharsets;

/**
 * A record for one of a model's topics. The reason is that of a dead letter, and otherwise empty.
 */
record Publication(OutputTopic output, String twin, String json, String reason) {
  /** Below a broker's default limit for a record. */
  static final int MAX_BYTES = 1_000_000;

  static Publication of(OutputTopic output, String twin, ObjectNode content) {
    ObjectNode json = ResultJson.object().put("twin", twin);
    String text = json.setAll(content).toString();
    return text.getBytes(StandardCharsets.UTF_8).length <= MAX_BYTES
        ? new Publication(output, twin, text, content.path("reason").asText())
        : of(
            output,
            twin,
            ResultJson.object()
                .put("error", "this would be over " + MAX_BYTES + " bytes; ask for it over HTTP"));
  }

  static Publication deadLetter(String twin, String reason, String record) {
    return of(
        OutputTopic.REJECTED,
        twin,
        ResultJson.object().put("reason", reason).put("record", record));
  }
}
