package dev.gemel.twin.internal.input;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.DurationTerms;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Decides which saved learners a model may take over. Each is saved with its terms: all that the
 * model says about how it learns. If those have changed, it starts afresh.
 */
public final class CheckpointCompatibility {
  final Renumbering renumbering;
  private final List<String> reset = new ArrayList<>();

  public CheckpointCompatibility(Renumbering renumbering) {
    this.renumbering = renumbering;
  }

  /** The inputs that start afresh although the twin has a past. */
  public List<String> reset() {
    return List.copyOf(reset);
  }

  /** The learner that {@code owner} has under this key, if it learned on the same terms. */
  Optional<Saved> take(Saved owner, String key, String terms, String input) {
    Optional<Saved> kept = owner.find(key).filter(saved -> saved.text("terms").equals(terms));
    if (kept.isEmpty()) {
      reset.add(input);
    }
    return kept;
  }

  static String terms(Learned learn, Model model) {
    StringJoiner terms =
        new StringJoiner(" ").add(learn.family() == null ? "any" : learn.family().label());
    terms.add(learn.drifts() ? "drifting in " + model.zone().getId() : "constant");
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

  /** Numbers are not spelled out, since versions of Java spell some of them differently. */
  static String fingerprint(DoubleStream numbers) {
    return Long.toHexString(
        numbers.mapToLong(Double::doubleToLongBits).reduce(0, RandomStream::derive));
  }

  /** The given terms that were divided out of each stored observation. */
  static String terms(DurationTerms terms) {
    return Stream.of(
            terms.factors().stream()
                .map(
                    cases ->
                        cases.covariate().name()
                            + " "
                            + fingerprint(
                                DoubleStream.concat(
                                    DoubleStream.of(cases.otherwise()),
                                    cases.cases().entrySet().stream()
                                        .flatMapToDouble(
                                            each ->
                                                DoubleStream.of(each.getKey(), each.getValue()))))),
            terms.per().stream().map(size -> "per " + size.name()),
            terms.plus().entrySet().stream()
                .map(
                    term ->
                        "plus "
                            + term.getKey().name()
                            + " "
                            + fingerprint(DoubleStream.of(term.getValue()))))
        .flatMap(each -> each)
        .collect(Collectors.joining("\n"));
  }
}
