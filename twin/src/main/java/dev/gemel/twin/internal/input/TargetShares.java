package dev.gemel.twin.internal.input;

import dev.gemel.inference.internal.learn.Shares;
import dev.gemel.inference.score.Draws;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The draws of each target's share. Those to which nothing has gone have one posterior between
 * them.
 */
public final class TargetShares extends AbstractMap<String, Draws> {
  private final List<String> targets;
  private final Map<String, Draws> listed = new HashMap<>();
  private final Draws others;

  TargetShares(List<String> targets, List<Shares> sample) {
    this.targets = targets;
    Shares first = sample.get(0);
    for (int i = 0; i < first.listed(); i++) {
      int slot = i;
      listed.put(
          targets.get(first.choices()[i]),
          new Draws(
              sample.stream().mapToDouble(draw -> draw.shares()[slot] + draw.even()).toArray()));
    }
    // The others are exchangeable, so their shares are pooled and then thinned by their number.
    double[] pooled =
        sample.stream()
            .flatMapToDouble(draw -> Arrays.stream(draw.shares()).skip(draw.listed()))
            .sorted()
            .toArray();
    int count = Math.max(1, targets.size() - first.listed());
    double[] thinned = new double[sample.size()];
    Arrays.setAll(
        thinned,
        i -> {
          long rank = pooled.length - 1 - (long) i * count - count / 2;
          return rank < 0 ? first.even() : pooled[(int) rank];
        });
    others = new Draws(thinned);
  }

  @Override
  public Set<Entry<String, Draws>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public Iterator<Entry<String, Draws>> iterator() {
        return targets.stream()
            .map(name -> Map.entry(name, listed.getOrDefault(name, others)))
            .iterator();
      }

      @Override
      public int size() {
        return targets.size();
      }
    };
  }
}
