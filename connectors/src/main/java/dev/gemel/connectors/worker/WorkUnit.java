package dev.gemel.connectors.worker;

import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.des.internal.state.StoredFields;
import dev.gemel.twin.scenario.Job;

/** A batch of runs for one worker, with the offset and the number of pieces of their setup. */
record WorkUnit(long id, long setupOffset, int setupPieces, Job job) {
  byte[] write() {
    return Cbor.write(StoredFields.save(this));
  }

  static WorkUnit read(byte[] bytes) {
    return StoredFields.read(WorkUnit.class, Cbor.read(bytes));
  }
}
