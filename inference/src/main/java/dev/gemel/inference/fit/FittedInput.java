package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Mixture;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.sample.BayesianBootstrap;
import dev.gemel.inference.sample.Bin;
import dev.gemel.inference.sample.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The result of a fit as a simulation input: draws from the posterior of each family that is worth
 * keeping, the best first, and a summary of the sample.
 */
public record FittedInput(List<Member> members, List<Bin> bins, double resolution) {
  /** Stacking weights below this change no result that could be distinguished from noise. */
  private static final double MIN_WEIGHT = 0.005;

  private static final int KEPT_DRAWS = 800;

  /**
   * One family's draws, each with the form's parameters in their order, and its stacking weight.
   */
  public record Member(Form form, double weight, List<List<Double>> draws) {
    public List<Distribution> distributions() {
      return draws.stream()
          .map(draw -> form.of(draw.stream().mapToDouble(x -> x).toArray()))
          .toList();
    }
  }

  public static FittedInput of(Ranking ranking) {
    List<Member> members = new ArrayList<>();
    for (Ranking.Entry entry : ranking.entries()) {
      if (entry.fit().thorough() || entry.behind() == 0 || entry.weight() >= MIN_WEIGHT) {
        Chains draws = entry.fit().draws();
        int kept = Math.min(KEPT_DRAWS, draws.size());
        List<List<Double>> thinned =
            IntStream.range(0, kept)
                .mapToObj(i -> Arrays.stream(draws.draw(i * draws.size() / kept)).boxed().toList())
                .toList();
        members.add(new Member(entry.fit().form(), entry.weight(), thinned));
      }
    }
    Sample sample = ranking.sample();
    return new FittedInput(List.copyOf(members), sample.summary(), sample.resolution());
  }

  /** With no family but the empirical one. */
  public static FittedInput of(Sample sample) {
    return new FittedInput(List.of(), sample.summary(), sample.resolution());
  }

  /** The posterior in one family, which must be among the members. */
  public Doubt in(Family family) {
    List<Distribution> draws =
        byMedian(
            members.stream()
                .filter(member -> member.form.family() == family)
                .findFirst()
                .orElseThrow());
    return posterior(
        family.label(),
        random -> draws.get(random.below(draws.size())),
        draws.get(draws.size() / 2));
  }

  /**
   * The mixture of the families by their stacking weights. Its parts take draws of equal rank,
   * since they come from one sample: independent draws would understate the uncertainty.
   */
  public Doubt stacked() {
    List<Member> kept = members.stream().filter(member -> member.weight >= MIN_WEIGHT).toList();
    double[] weights = kept.stream().mapToDouble(Member::weight).toArray();
    List<List<Distribution>> draws = kept.stream().map(FittedInput::byMedian).toList();
    DoubleFunction<Distribution> atRank =
        rank ->
            new Mixture(
                weights,
                draws.stream()
                    .map(own -> own.get((int) (rank * own.size())))
                    .toArray(Distribution[]::new));
    return posterior("stacked", random -> atRank.apply(random.uniform()), atRank.apply(0.5));
  }

  /** By {@link BayesianBootstrap}. */
  public Doubt empirical() {
    BayesianBootstrap bootstrap = new BayesianBootstrap(Sample.ofBins(bins, resolution));
    return posterior("empirical", bootstrap::draw, bootstrap.estimate());
  }

  private static List<Distribution> byMedian(Member member) {
    return member.distributions().stream()
        .map(
            draw ->
                Map.entry(draw.quantile(0.5) + (member.form.isDiscrete() ? draw.mean() : 0), draw))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .toList();
  }

  private Doubt posterior(
      String family, Function<RandomStream, Distribution> sampler, Distribution estimate) {
    return new Doubt(family, bins.stream().mapToLong(Bin::count).sum(), sampler, estimate);
  }
}
