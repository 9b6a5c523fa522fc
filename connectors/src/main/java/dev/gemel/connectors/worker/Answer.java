package dev.gemel.connectors.worker;

import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.scenario.Result;
import java.util.List;

/**
 * What a worker made of a share.
 *
 * @param failure why it has no results; empty if it has
 */
record Answer(long id, List<Result> results, String failure) {
  /** Stays well within Kafka's usual limit for a record. */
  static final int MAX_VALUES = 60_000;

  byte[] write() {
    return Cbor.write(
        new Saved()
            .put("id", id)
            .put("failure", failure)
            .putAll(
                "results",
                results,
                result ->
                    new Saved().put("values", result.values()).put("trouble", result.trouble())));
  }

  static Answer read(byte[] bytes) {
    Saved saved = Cbor.read(bytes);
    return new Answer(
        saved.whole("id"),
        saved.parts("results").stream()
            .map(result -> new Result(result.numbers("values"), result.text("trouble")))
            .toList(),
        saved.text("failure"));
  }
}
