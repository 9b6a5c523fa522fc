package dev.gemel.connectors.internal.live;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import java.nio.charset.StandardCharsets;

/**
 * A record for one of a model's topics. The reason is that of a dead letter, and otherwise empty.
 */
record Publication(OutputTopic output, String twin, String json, String reason) {
  /** Under the size of record that a broker takes as it comes. */
  private static final int LARGEST = 1_000_000;

  static Publication of(OutputTopic output, String twin, ObjectNode content) {
    ObjectNode json = ResultJson.object().put("twin", twin);
    String text = json.setAll(content).toString();
    return text.getBytes(StandardCharsets.UTF_8).length <= LARGEST
        ? new Publication(output, twin, text, content.path("reason").asText())
        : of(
            output,
            twin,
            ResultJson.object()
                .put("error", "this would be over " + LARGEST + " bytes; ask for it over HTTP"));
  }

  static Publication deadLetter(String twin, String reason, String record) {
    return of(
        OutputTopic.REJECTED,
        twin,
        ResultJson.object().put("reason", reason).put("record", record));
  }
}
