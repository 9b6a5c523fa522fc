package dev.gemel.connectors.worker;

import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.des.internal.state.StoredFields;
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
    return Cbor.write(StoredFields.save(this));
  }

  static Answer read(byte[] bytes) {
    return StoredFields.read(Answer.class, Cbor.read(bytes));
  }
}
