package dev.gemel.des.distribution;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The families of distributions, by the names and parameters that they have in a model file.
 *
 * <p>Each parameter is either a pure number or in the unit of the variable, so a change of unit
 * only multiplies the latter. A mixture's last weight is what the others leave.
 */
public enum Family {
  EXPONENTIAL(Kind.LIFETIME, scale("mean")),
  GAMMA(Kind.LIFETIME, shape("shape"), scale("mean")),
  ERLANG(Kind.LIFETIME, count("shape"), scale("mean")),
  WEIBULL(Kind.LIFETIME, shape("shape"), scale("scale")),
  LOGNORMAL(Kind.LIFETIME, scale("mean"), scale("sd")),
  LOGLOGISTIC(Kind.LIFETIME, shape("shape"), scale("scale")),
  LOGLAPLACE(Kind.LIFETIME, shape("shape"), scale("scale")),
  INVERSE_GAUSSIAN(Kind.LIFETIME, scale("mean"), scale("sd")),
  PEARSON5(Kind.LIFETIME, shape("shape"), scale("scale")),
  PEARSON6(Kind.LIFETIME, shape("shape1"), shape("shape2"), scale("scale")),
  BURR(Kind.LIFETIME, shape("shape1"), shape("shape2"), scale("scale")),
  DAGUM(Kind.LIFETIME, shape("shape1"), shape("shape2"), scale("scale")),
  GENERALIZED_GAMMA(Kind.LIFETIME, scale("scale"), shape("sigma"), skew("q")),
  LOMAX(Kind.LIFETIME, shape("shape"), scale("scale")),
  BIRNBAUM_SAUNDERS(Kind.LIFETIME, shape("shape"), scale("scale")),
  FRECHET(Kind.LIFETIME, shape("shape"), scale("scale")),
  RAYLEIGH(Kind.LIFETIME, scale("scale")),
  HALF_NORMAL(Kind.LIFETIME, scale("scale")),
  NAKAGAMI(Kind.LIFETIME, shape("shape"), scale("scale")),
  GOMPERTZ(Kind.LIFETIME, shape("shape"), scale("scale")),

  CONSTANT(Kind.BOUNDED, bound("value")),
  PARETO(Kind.BOUNDED, shape("shape"), scale("scale")),
  UNIFORM(Kind.BOUNDED, bound("min"), bound("max")),
  LOGUNIFORM(Kind.BOUNDED, scale("min"), scale("max")),
  TRIANGULAR(Kind.BOUNDED, bound("min"), bound("mode"), bound("max")),
  PERT(Kind.BOUNDED, bound("min"), bound("mode"), bound("max")),
  BETA(Kind.BOUNDED, shape("shape1"), shape("shape2"), bound("min"), bound("max")),
  JOHNSON_SB(Kind.BOUNDED, skew("gamma"), shape("delta"), bound("min"), bound("max")),

  NORMAL(Kind.REAL_LINE, location("mean"), scale("sd")),
  LOGISTIC(Kind.REAL_LINE, location("location"), scale("scale")),
  LAPLACE(Kind.REAL_LINE, location("location"), scale("scale")),
  GUMBEL(Kind.REAL_LINE, location("location"), scale("scale")),
  GUMBEL_MIN(Kind.REAL_LINE, location("location"), scale("scale")),
  CAUCHY(Kind.REAL_LINE, location("location"), scale("scale")),
  STUDENT(Kind.REAL_LINE, shape("df"), location("location"), scale("scale")),
  JOHNSON_SU(Kind.REAL_LINE, skew("gamma"), shape("delta"), location("location"), scale("scale")),

  HYPEREXPONENTIAL(EXPONENTIAL, 2),
  GAMMA_MIXTURE2(GAMMA, 2),
  WEIBULL_MIXTURE2(WEIBULL, 2),
  LOGNORMAL_MIXTURE2(LOGNORMAL, 2),
  LOGNORMAL_MIXTURE3(LOGNORMAL, 3),
  NORMAL_MIXTURE2(NORMAL, 2),
  NORMAL_MIXTURE3(NORMAL, 3),

  BERNOULLI(Kind.DISCRETE, share("p")),
  BINOMIAL(Kind.DISCRETE, count("trials"), share("p")),
  NEGATIVE_BINOMIAL(Kind.DISCRETE, shape("mean"), shape("shape")),
  GEOMETRIC(Kind.DISCRETE, share("p")),
  HYPERGEOMETRIC(Kind.DISCRETE, count("population"), count("successes"), count("draws")),
  POISSON(Kind.DISCRETE, shape("mean")),
  DISCRETE_UNIFORM(Kind.DISCRETE, count("min"), count("max"));

  /** Which values a family's variables take. */
  public enum Kind {
    /** Any above 0. */
    LIFETIME,
    /** Those within bounds that are parameters. */
    BOUNDED,
    REAL_LINE,
    /** Whole numbers. */
    DISCRETE
  }

  private final Kind kind;

  @SuppressWarnings("ImmutableEnumChecker") // An unmodifiable list of records.
  private final List<Parameter> parameters;

  private final @Nullable Family part;
  private final int parts;

  Family(Kind kind, Parameter... parameters) {
    this.kind = kind;
    this.parameters = List.of(parameters);
    this.part = null;
    this.parts = 1;
  }

  Family(Family part, int parts) {
    List<Parameter> all = new ArrayList<>();
    for (int i = 1; i <= parts; i++) {
      if (i < parts) {
        all.add(share("weight" + i));
      }
      for (Parameter parameter : part.parameters) {
        all.add(new Parameter(parameter.name() + i, parameter.role()));
      }
    }
    this.kind = part.kind;
    this.parameters = List.copyOf(all);
    this.part = part;
    this.parts = parts;
  }

  /** The family with this label, whatever its case, dashes and spaces, or with a common alias. */
  public static Optional<Family> named(String name) {
    String plain = name.toLowerCase(Locale.ROOT).replaceAll("[-–_ ]", "");
    String label =
        switch (plain) {
          case "pearsonv", "inversegamma" -> "pearson5";
          case "pearsonvi", "betaprime" -> "pearson6";
          case "generalisedgamma" -> "generalizedgamma";
          case "studentt" -> "student";
          default -> plain;
        };
    return Stream.of(values())
        .filter(family -> family.label().replace("_", "").equals(label))
        .findFirst();
  }

  /** Its name in files and results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Kind kind() {
    return kind;
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  /** The family of a mixture's parts; any other family is its own one part. */
  public Family part() {
    return part == null ? this : part;
  }

  public int parts() {
    return parts;
  }

  /**
   * The distribution with these values of the {@link #parameters}.
   *
   * @throws IllegalArgumentException naming a value that is not allowed
   */
  public Distribution of(double... values) {
    if (values.length != parameters.size()) {
      throw new IllegalArgumentException(
          label()
              + " takes "
              + parameters.stream().map(Parameter::name).toList()
              + ", not "
              + Arrays.toString(values));
    }
    for (int i = 0; i < values.length; i++) {
      parameters.get(i).check(values[i]);
    }
    return FamilyFactory.of(this, values);
  }

  private static Parameter location(String name) {
    return new Parameter(name, Parameter.Role.LOCATION);
  }

  private static Parameter bound(String name) {
    return new Parameter(name, Parameter.Role.BOUND);
  }

  private static Parameter scale(String name) {
    return new Parameter(name, Parameter.Role.SCALE);
  }

  private static Parameter shape(String name) {
    return new Parameter(name, Parameter.Role.SHAPE);
  }

  private static Parameter skew(String name) {
    return new Parameter(name, Parameter.Role.SKEW);
  }

  private static Parameter share(String name) {
    return new Parameter(name, Parameter.Role.SHARE);
  }

  private static Parameter count(String name) {
    return new Parameter(name, Parameter.Role.COUNT);
  }
}
