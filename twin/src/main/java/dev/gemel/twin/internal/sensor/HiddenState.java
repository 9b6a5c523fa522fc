package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.internal.state.Saved;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One particle's state of a block. Nothing in it is changed once it is made.
 *
 * @param tallies by the block's sensors: what each counter would show if it were read now
 * @param logLikelihood of the readings at the end of the step that led here
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
record HiddenState(InitialState floor, double[] tallies, double logLikelihood) {
  private static final List<InitialState.Stage> STAGES = List.of(InitialState.Stage.values());
  private static final int PER_ENTITY = 8;

  @SuppressWarnings("EnumOrdinal") // The format lists the stages in this order.
  Saved save(int sources) {
    return new Saved()
        .put(
            "entities",
            floor.entities().stream()
                .flatMapToDouble(
                    each ->
                        DoubleStream.of(
                            each.stage().ordinal(),
                            each.station(),
                            each.source(),
                            each.elapsed(),
                            (double) each.id(),
                            each.age(),
                            each.step(),
                            each.target()))
                .toArray())
        .put(
            "servers",
            floor.servers().stream()
                .flatMapToDouble(
                    each -> DoubleStream.of(each.station(), each.down() ? 1 : 0, each.elapsed()))
                .toArray())
        .put(
            "since_arrival", IntStream.range(0, sources).mapToDouble(floor::sinceArrival).toArray())
        .put("tallies", tallies);
  }

  static HiddenState restore(Saved saved) {
    InitialState floor = new InitialState();
    double[] e = saved.numbers("entities");
    for (int at = 0; at < e.length; at += PER_ENTITY) {
      floor.add(
          new InitialState.Present(
              STAGES.get((int) e[at]),
              (int) e[at + 1],
              (int) e[at + 2],
              e[at + 3],
              (long) e[at + 4],
              e[at + 5],
              (int) e[at + 6],
              (int) e[at + 7]));
    }
    double[] servers = saved.numbers("servers");
    for (int at = 0; at < servers.length; at += 3) {
      floor.add(new InitialState.Server((int) servers[at], servers[at + 1] == 1, servers[at + 2]));
    }
    double[] since = saved.numbers("since_arrival");
    IntStream.range(0, since.length).forEach(source -> floor.sinceArrival(source, since[source]));
    return new HiddenState(floor, saved.numbers("tallies"), 0);
  }
}
