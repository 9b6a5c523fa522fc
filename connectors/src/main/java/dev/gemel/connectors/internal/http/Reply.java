package dev.gemel.connectors.internal.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.json.ResultJson;
import io.javalin.http.Context;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** An answer in JSON. */
record Reply(int status, JsonNode json) {
  static Reply error(int status, @Nullable String message) {
    return new Reply(status, ResultJson.object().put("error", message));
  }

  void send(Context context) {
    if (status == 503) {
      context.header("Retry-After", "1");
    }
    context
        .status(status)
        .contentType("application/json")
        .result((json + "\n").getBytes(StandardCharsets.UTF_8));
  }
}
