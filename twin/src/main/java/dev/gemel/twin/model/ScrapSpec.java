package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The share of a station's parts that are scrapped.
 *
 * @param learning null if the share is given
 * @param signals those on which a learned share depends
 */
@Internal
public record ScrapSpec(double share, @Nullable Learned learning, List<String> signals)
    implements Learnable {
  @Override
  public boolean isLearned() {
    return learning != null;
  }

  @Override
  public boolean learnsLike(Object other) {
    return other instanceof ScrapSpec scrap
        && learning != null
        && scrap.learning != null
        && learning.isLike(scrap.learning)
        && signals.equals(scrap.signals);
  }
}
