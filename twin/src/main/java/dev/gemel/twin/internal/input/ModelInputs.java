package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.ByClass;
import dev.gemel.inference.internal.aggregate.SignalLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Policy;
import dev.gemel.twin.model.Timing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The posterior of every input of a model. One that the model gives is certain. */
public final class ModelInputs {
  /**
   * One input.
   *
   * @param stream the key of its random stream
   * @param uncertain false if all its draws are the same
   */
  public record Input<S, T, U>(
      InputKind<S, T, U> kind,
      InputId<T> id,
      S spec,
      String name,
      long stream,
      Posterior<T> posterior,
      boolean uncertain) {}

  private final InputKind.Context context;
  private final Posteriors learned;
  private final boolean frozen;
  private final List<Input<?, ?, ?>> inputs = new ArrayList<>();

  /** With {@code frozen}, each posterior is replaced by its point estimate. */
  public ModelInputs(InputKind.Context context, Posteriors learned, boolean frozen) {
    this.context = context;
    this.learned = learned;
    this.frozen = frozen;
    InputRegistry.forEach(model(), this::addAll);
  }

  public Model model() {
    return context.model();
  }

  /**
   * The same while the rules of a mask are in force. A number of servers overrules a logged one.
   */
  public ModelInputs under(int inForce) {
    Policy policy = model().policy();
    Set<String> restaffed = new HashSet<>(context.restaffed());
    model().stations().stream()
        .flatMap(
            station ->
                Stream.concat(
                    Stream.of(station.name()),
                    station.givenTeams().stream()
                        .map(team -> station.name() + ".teams." + team.name())))
        .filter(
            name -> policy.values(inForce, "stations." + name + ".servers").findAny().isPresent())
        .forEach(restaffed::add);
    return new ModelInputs(
        new InputKind.Context(policy.under(inForce), context.mirror(), restaffed), learned, frozen);
  }

  /** How a station's signal will go on. */
  public Posterior<SignalLearner.SignalPath> signal(int station, String name) {
    return SignalPaths.of(
            List.of(name),
            model().stations().get(station).machines(),
            context.mirror().station(station))
        .map((horizon, paths) -> paths.get(0));
  }

  public List<Input<?, ?, ?>> all() {
    return Collections.unmodifiableList(inputs);
  }

  /** A class has an input of its own if the model gives it one, or one has been learned for it. */
  private <S, T, U> void addAll(InputKind<S, T, U> kind, int owner) {
    ByClass<S> specs = kind.declared(model(), owner);
    for (int source = InputId.ALL; source < model().sources().size(); source++) {
      S spec = specs.of(source);
      InputId<T> id = kind.id(owner).forClass(source);
      if (spec != null
          && (source == InputId.ALL
              || specs.own().containsKey(source)
              || (InputKind.isLearned(spec) && learned.has(id)))) {
        inputs.add(input(kind, id, spec));
      }
    }
  }

  private <S, T, U> Input<S, T, U> input(InputKind<S, T, U> kind, InputId<T> id, S spec) {
    Posterior<T> posterior = kind.posterior(id, spec, context, () -> learned.get(id, model()));
    boolean uncertain = InputKind.isLearned(spec) || spec instanceof Timing.Fitted;
    return new Input<>(
        kind,
        id,
        spec,
        id.name(model()),
        learned.streamKey(id, InputKind.isLearned(spec)),
        frozen && uncertain ? posterior.frozen() : posterior,
        uncertain);
  }
}
