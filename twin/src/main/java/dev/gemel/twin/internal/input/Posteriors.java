package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.program.ProgramPosterior;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The posteriors of a model's learned inputs at one moment. */
public final class Posteriors {
  private final Model model;
  private final Map<InputId<?>, Posterior<?>> posteriors = new HashMap<>();
  private final Map<InputId<?>, Function<Model, Posterior<?>>> bySignals = new HashMap<>();
  private final Map<String, Long> observations = new HashMap<>();
  private final Map<String, List<Change>> changes = new TreeMap<>();
  private final Map<InputId<?>, String> jointStreams = new HashMap<>();
  private final Map<Integer, String> streamsByHash = new HashMap<>();
  private final List<String> warnings = new ArrayList<>();

  private @Nullable ProgramPosterior program;

  public Posteriors(Model model) {
    this.model = model;
    InputRegistry.forEach(
        model,
        (kind, owner) -> kind.forEach(model, owner, (id, spec) -> addStream(id.name(model))));
  }

  <T> void put(InputId<T> id, Posterior<T> posterior) {
    posteriors.put(id, posterior);
    bySignals.remove(id);
    observations.put(id.name(model), posterior.observations());
  }

  /** For an input that is watched for change points. */
  <T> void put(InputId<T> id, Posterior<T> posterior, List<Change> latest) {
    put(id, posterior);
    changes.put(id.name(model), latest);
  }

  /** Replaces an input by its part of a joint posterior, whose parts share one random stream. */
  public <T> void putJoint(InputId<T> id, Posterior<T> posterior, String stream) {
    put(id, posterior);
    changes.remove(id.name(model));
    jointStreams.put(id, stream);
  }

  /** The same for one that is watched for change points. */
  public <T> void putJoint(
      InputId<T> id, Posterior<T> posterior, List<Change> latest, String stream) {
    put(id, posterior, latest);
    jointStreams.put(id, stream);
  }

  /**
   * For an input that depends on signals, which the model of a what-if may hold at other values.
   */
  <T> void putBySignals(
      InputId<T> id, Function<Model, Posterior<T>> posterior, List<Change> latest) {
    put(id, posterior.apply(model), latest);
    bySignals.put(id, posterior::apply);
  }

  /** The point estimate of an input that is learned. */
  public <T> T estimate(InputId<T> id, Horizon horizon) {
    return get(id, model).estimate(horizon);
  }

  public void put(ProgramPosterior posterior) {
    program = posterior;
    warnings.addAll(posterior.warnings());
  }

  /** That of a model that is written in Java. */
  public Optional<ProgramPosterior> program() {
    return Optional.ofNullable(program);
  }

  public void remove(InputId<?> id) {
    posteriors.remove(id);
    observations.remove(id.name(model));
  }

  /** Notes how many observations a part of an input rests on. */
  void count(String name, long count) {
    observations.put(name, count);
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  /** Reserves a key for a random stream with this name. */
  public void addStream(String name) {
    streamsByHash.putIfAbsent(name.hashCode(), name);
  }

  /**
   * The key of a random stream. It goes by the name, so a what-if that changes one input leaves the
   * others' draws. Of names with one hash code, such as AP and B1, the later ones get a wider hash.
   */
  public long streamKey(String name) {
    return name.equals(streamsByHash.get(name.hashCode()))
        ? name.hashCode()
        : name.chars().asLongStream().reduce(1, RandomStream::derive);
  }

  /** How many observations the posterior of the input with this name rests on. */
  public long observations(String input) {
    return observations.getOrDefault(input, 0L);
  }

  /** The latest change points of each input that is watched for them, earliest first. */
  public Map<String, List<Change>> changes() {
    return Collections.unmodifiableMap(changes);
  }

  /** What was left out of the posteriors, or is not known yet. */
  public List<String> warnings() {
    return Collections.unmodifiableList(warnings);
  }

  boolean has(InputId<?> id) {
    return posteriors.containsKey(id);
  }

  /** A class with no posterior of its own takes its station's. */
  @SuppressWarnings("unchecked") // Each was put with an id of its type.
  <T> Posterior<T> get(InputId<T> id, Model under) {
    InputId<T> known = has(id) ? id : id.forClass(InputId.ALL);
    Function<Model, Posterior<?>> dependent = bySignals.get(known);
    return (Posterior<T>)
        (dependent == null ? requireNonNull(posteriors.get(known)) : dependent.apply(under));
  }

  /** Classes that are learned together share their station's stream. */
  long streamKey(InputId<?> id, boolean learned) {
    InputId<?> owner = learned ? id.forClass(InputId.ALL) : id;
    return streamKey(
        jointStreams.getOrDefault(id, jointStreams.getOrDefault(owner, owner.name(model))));
  }
}
