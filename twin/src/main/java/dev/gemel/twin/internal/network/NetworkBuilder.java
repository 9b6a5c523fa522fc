package dev.gemel.twin.internal.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Durations;
import dev.gemel.des.flow.Machinery;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Retrials;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.Teams;
import dev.gemel.twin.internal.input.InputKind;
import dev.gemel.twin.internal.input.InputRegistry;
import dev.gemel.twin.internal.input.Staffing;
import dev.gemel.twin.model.MachineSpec;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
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
        values(InputRegistry.APPOINTMENTS, index).usual(),
        spec.unlimited());
  }

  protected Station station(int index) {
    StationSpec spec = model.stations().get(index);
    Staffing staffing = requireNonNull(values(InputRegistry.SERVERS, index).usual());
    Map<Phase, ByClass<Durations>> durations = new EnumMap<>(Phase.class);
    for (Phase phase : spec.timings().keySet()) {
      durations.put(phase, values(InputRegistry.duration(phase), index));
    }
    Schedule stopped = values(InputRegistry.PLANNED_STOPS, index).usual();
    Station station =
        new Station(
            spec.name(),
            stopped == null
                ? staffing.planned()
                : staffing
                    .planned()
                    .combine(
                        stopped,
                        (onDuty, off) -> Math.max(0, Math.min(onDuty, spec.mostServers() - off))),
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
                    values(InputRegistry.RETURNS, index).usual()),
            machinery(index));
    Teams teams = spec.teams() == null ? null : values(InputRegistry.TEAMS, index).usual();
    return teams == null ? station : station.withTeams(teams);
  }

  private Machinery machinery(int index) {
    StationSpec spec = model.stations().get(index);
    MachineSpec machines = spec.machines();
    boolean mayAllStop =
        machines.plannedStops() != null
            || (spec.servers() instanceof Servers.Shifts && model.isPlant());
    return new Machinery(
        mayAllStop ? spec.mostServers() : 0,
        machines.runningClock(),
        values(InputRegistry.WEAR, index).usual(),
        values(InputRegistry.SCRAP, index).usual(),
        values(InputRegistry.SHORT_STOPS, index).usual(),
        requireNonNullElse(values(InputRegistry.CHANGEOVERS, index).usual(), 1.0),
        machines.maintained());
  }
}
