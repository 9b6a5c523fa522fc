package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.filter.Joint;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One particle's state of a block. Nothing in it is changed once it is made.
 *
 * @param counters by the block's sensors: what each counter would show if it were read now
 * @param logLikelihood of the readings at the end of the step that led here
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
record HiddenState(InitialState system, double[] counters, double logLikelihood) {
  /** What a checkpoint holds of an entity. The filter's entities have no attributes. */
  record StoredEntity(
      InitialState.Stage stage,
      int station,
      int source,
      double elapsed,
      long id,
      double age,
      int step,
      int target) {
    static StoredEntity of(InitialState.Present it) {
      return new StoredEntity(
          it.stage(),
          it.station(),
          it.source(),
          it.elapsed(),
          it.id(),
          it.age(),
          it.step(),
          it.target());
    }

    InitialState.Present toPresent() {
      return new InitialState.Present(stage, station, source, elapsed, id, age, step, target);
    }
  }

  /** A state and its parameters, as a checkpoint holds them. */
  record Sample(
      double[] parameters,
      @Stored(columns = true) List<StoredEntity> entities,
      @Stored(columns = true) List<InitialState.Server> servers,
      double[] sinceArrival,
      double[] counters) {
    Joint.Sample<HiddenState> toParticle() {
      InitialState state = new InitialState();
      entities.forEach(entity -> state.add(entity.toPresent()));
      servers.forEach(state::add);
      IntStream.range(0, sinceArrival.length).forEach(i -> state.sinceArrival(i, sinceArrival[i]));
      return new Joint.Sample<>(parameters, new HiddenState(state, counters, 0));
    }
  }

  Sample toSample(double[] parameters, int sources) {
    double[] sinceArrival = IntStream.range(0, sources).mapToDouble(system::sinceArrival).toArray();
    return new Sample(
        parameters,
        system.entities().stream().map(StoredEntity::of).toList(),
        system.servers(),
        sinceArrival,
        counters);
  }
}
