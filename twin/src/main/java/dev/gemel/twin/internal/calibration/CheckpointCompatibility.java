package dev.gemel.twin.internal.calibration;

import dev.gemel.des.flow.Routes;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * Decides which saved learners a model may take over. Each is saved with its terms: all that the
 * model says about how it learns. If those have changed, it starts afresh.
 */
final class CheckpointCompatibility {
  final Renumbering places;

  /** The inputs that start afresh although the twin has a past. */
  final Set<String> reset = new LinkedHashSet<>();

  CheckpointCompatibility(Renumbering places) {
    this.places = places;
  }

  static Saved under(String terms, Saved learner) {
    return learner.put("terms", terms);
  }

  /** The learner that {@code owner} has under this key, if it learned on the same terms. */
  Optional<Saved> take(Saved owner, String key, String terms, String input) {
    Optional<Saved> kept = owner.find(key).filter(saved -> saved.text("terms").equals(terms));
    if (kept.isEmpty()) {
      reset.add(input);
    }
    return kept;
  }

  static String terms(Learned learn, Slots slots) {
    StringJoiner terms =
        new StringJoiner(" ").add(learn.family() == null ? "any" : learn.family().label());
    terms.add(learn.drifts() ? "drifting in " + slots.zone().getId() : "constant");
    if (learn.prior() != null) {
      terms.add("prior " + fingerprint(DoubleStream.of(learn.prior().mean(), learn.prior().sd())));
    }
    if (!learn.earlier().bins().isEmpty()) {
      terms.add(
          "after "
              + fingerprint(
                  learn.earlier().bins().stream()
                      .flatMapToDouble(
                          bin -> DoubleStream.of(bin.low(), bin.high(), bin.count()))));
    }
    return terms.toString();
  }

  static String terms(Routing routing, Model model) {
    return (routing.kind() == Routing.Kind.LEARNED_DRIFTING ? "drifting " : "constant ")
        + fingerprint(Arrays.stream(routing.weightArray()))
        + routing.targets().stream()
            .map(
                target ->
                    "\n" + (target == Routes.EXIT ? "exit" : model.stations().get(target).name()))
            .collect(Collectors.joining());
  }

  /** Numbers are not spelled out, since versions of Java spell some of them differently. */
  private static String fingerprint(DoubleStream numbers) {
    return Long.toHexString(
        numbers.mapToLong(Double::doubleToLongBits).reduce(0, RandomStream::derive));
  }
}
