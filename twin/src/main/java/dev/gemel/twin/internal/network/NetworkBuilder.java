package dev.gemel.twin.internal.network;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Retrials;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.Teams;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.Staffing;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.EnumMap;
import java.util.Map;

/** Builds the parts of a flow network, for forecasts and sensor filters alike. */
public abstract class NetworkBuilder {
  protected final Model model;

  protected NetworkBuilder(Model model) {
    this.model = model;
  }

  /** The values of one kind of input at a source or station; empty if it has none. */
  protected abstract <S, T, U> ByClass<U> values(InputKind<S, T, U> kind, int owner);

  protected Source source(int index) {
    SourceSpec spec = model.sources().get(index);
    return new Source(
        spec.name(),
        requireNonNull(values(InputRegistry.ARRIVALS, index).usual()),
        spec.priority(),
        requireNonNull(values(InputRegistry.ENTRY, index).usual()),
        values(InputRegistry.BATCH, index).usual(),
        spec.plan(),
        values(InputRegistry.ATTRIBUTES, index).usual(),
        values(InputRegistry.APPOINTMENTS, index).usual());
  }

  protected Station station(int index) {
    StationSpec spec = model.stations().get(index);
    Staffing staffing = requireNonNull(values(InputRegistry.SERVERS, index).usual());
    Map<Phase, ByClass<Durations>> durations = new EnumMap<>(Phase.class);
    for (Phase phase : spec.timings().keySet()) {
      durations.put(phase, values(InputRegistry.duration(phase), index));
    }
    Station station =
        new Station(
            spec.name(),
            staffing.planned(),
            staffing.cover(),
            durations,
            values(InputRegistry.ROUTES, index),
            spec.rules(),
            values(InputRegistry.BALKING, index).usual(),
            null,
            spec.followUps().isEmpty()
                ? Retrials.NONE
                : new Retrials(
                    values(InputRegistry.REDIALS, index).usual(),
                    values(InputRegistry.RETURNS, index).usual()));
    Teams teams = spec.teams() == null ? null : values(InputRegistry.TEAMS, index).usual();
    return teams == null ? station : station.withTeams(teams);
  }
}
