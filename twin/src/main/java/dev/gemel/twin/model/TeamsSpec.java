package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The teams of a station.
 *
 * @param given empty if who serves what is learned from the servers' ids
 */
@Internal
public record TeamsSpec(List<TeamSpec> given) implements Learnable {
  @Override
  public boolean isLearned() {
    return given.isEmpty() || given.stream().anyMatch(team -> team.servers() instanceof Learned);
  }

  @Override
  public boolean learnsLike(Object other) {
    return other instanceof TeamsSpec base
        && names().equals(base.names())
        && IntStream.range(0, given.size())
            .allMatch(
                i ->
                    !(given.get(i).servers() instanceof Learned own)
                        || (base.given.get(i).servers() instanceof Learned before
                            && own.isLike(before)));
  }

  public List<String> names() {
    return given.stream().map(TeamSpec::name).toList();
  }

  /** How its least known part is learned; null if all is given. */
  @Nullable Learned learning() {
    return given.isEmpty()
        ? Learned.FREELY
        : given.stream()
            .map(TeamSpec::servers)
            .filter(Learned.class::isInstance)
            .map(Learned.class::cast)
            .min(Comparator.comparing(Learned::informed))
            .orElse(null);
  }
}
