package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.twin.internal.metric.Unit;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Every kind of input, in the order in which they are reported. */
public final class InputRegistry {
  private static final List<InputKind<?, ?, ?>> KINDS = new ArrayList<>();

  public static final ArrivalsInput ARRIVALS = register(new ArrivalsInput());
  public static final BatchInput BATCH = register(new BatchInput());
  public static final RoutingInput ENTRY = register(new RoutingInput(InputKind.Scope.SOURCE));
  public static final ServersInput SERVERS = register(new ServersInput());
  private static final Map<Phase, DurationInput> DURATIONS =
      Stream.of(Phase.values())
          .collect(Collectors.toMap(phase -> phase, phase -> register(new DurationInput(phase))));
  public static final BalkingInput BALKING = register(new BalkingInput());
  public static final RoutingInput ROUTES = register(new RoutingInput(InputKind.Scope.STATION));

  public static final AttributesInput ATTRIBUTES = register(new AttributesInput());
  public static final FollowUpInput APPOINTMENTS =
      register(new FollowUpInput(FollowUp.Kind.APPOINTMENT));
  public static final TeamsInput TEAMS = register(new TeamsInput());
  public static final FollowUpInput REDIALS = register(new FollowUpInput(FollowUp.Kind.REDIAL));
  public static final FollowUpInput RETURNS = register(new FollowUpInput(FollowUp.Kind.RETURN));

  public static final WearInput WEAR = register(new WearInput());
  public static final ScrapInput SCRAP = register(new ScrapInput());
  public static final ShortStopsInput SHORT_STOPS = register(new ShortStopsInput());
  public static final ChangeoversInput CHANGEOVERS = register(new ChangeoversInput());
  public static final PlannedStopsInput PLANNED_STOPS = register(new PlannedStopsInput());

  private InputRegistry() {}

  public static DurationInput duration(Phase phase) {
    return requireNonNull(DURATIONS.get(phase));
  }

  /** Goes through the sources and then the stations, and at each through its kinds of input. */
  public static void forEach(Model model, ObjIntConsumer<InputKind<?, ?, ?>> action) {
    for (InputKind.Scope scope : InputKind.Scope.values()) {
      for (int owner = 0; owner < scope.owners(model); owner++) {
        for (InputKind<?, ?, ?> kind : kinds(scope)) {
          action.accept(kind, owner);
        }
      }
    }
  }

  /** For each source, or each station, new learners of its inputs. */
  public static List<List<InputLearner>> learners(Model model, InputKind.Scope scope) {
    return IntStream.range(0, scope.owners(model))
        .mapToObj(
            owner ->
                kinds(scope).stream()
                    .flatMap(kind -> kind.learners(model, owner).stream())
                    .toList())
        .toList();
  }

  /** The unit of the input with this name. */
  public static Unit unit(String name) {
    return KINDS.stream()
        .filter(kind -> name.endsWith("." + kind.key))
        .findFirst()
        .map(kind -> kind.unit)
        .orElse(Unit.SECONDS);
  }

  private static List<InputKind<?, ?, ?>> kinds(InputKind.Scope scope) {
    return KINDS.stream().filter(kind -> kind.scope == scope).toList();
  }

  private static <K extends InputKind<?, ?, ?>> K register(K kind) {
    KINDS.add(kind);
    return kind;
  }
}
