package dev.gemel.twin.study;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A named input of a {@link JavaModel}. Immutable. */
public final class Input {
  enum Definition {
    PARAMETER,
    GIVEN,
    LEARNED
  }

  final Definition kind;
  final double value;
  final @Nullable Distribution distribution;
  final List<Family> families;
  final boolean whole;
  private final String name;

  private Input(
      String name,
      Definition kind,
      double value,
      @Nullable Distribution distribution,
      List<Family> families,
      boolean whole) {
    if (name.isBlank() || name.contains("=")) {
      throw new BadInputException(
          BadInputException.quote(name) + " cannot name an input; use a word without '='");
    }
    this.name = name;
    this.kind = kind;
    this.value = value;
    this.distribution = distribution;
    this.families = families;
    this.whole = whole;
  }

  /** A number, which an experiment can set as {@code NAME=VALUE}. */
  public static Input parameter(String name, double usual) {
    return new Input(name, Definition.PARAMETER, usual, null, List.of(), false);
  }

  /**
   * A distribution that is taken as certain. An experiment can scale any distribution as {@code
   * NAME.factor=1.2}.
   */
  public static Input given(String name, Distribution distribution) {
    return new Input(name, Definition.GIVEN, Double.NaN, distribution, List.of(), false);
  }

  /** A distribution to learn from data, in one of these families; with none, the data choose. */
  public static Input learned(String name, Family... families) {
    return new Input(name, Definition.LEARNED, Double.NaN, null, List.of(families), false);
  }

  /** The same for a count, whose values are whole numbers. */
  public static Input learnedCount(String name, Family... families) {
    return new Input(name, Definition.LEARNED, Double.NaN, null, List.of(families), true);
  }

  public String name() {
    return name;
  }
}
