package dev.gemel.twin.model;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.Map;

/**
 * The attributes that a model gives a source's entities. The others are learned.
 *
 * @param distributions by the index of the attribute
 * @param labels the values of categories that it names
 */
@Internal
public record GivenAttributes(Map<Integer, Distribution> distributions, List<String> labels)
    implements Learnable {
  public static final GivenAttributes NONE = new GivenAttributes(Map.of(), List.of());

  /** Recent entities are always kept, since a what-if may draw from them. */
  @Override
  public boolean isLearned() {
    return true;
  }

  @Override
  public boolean learnsLike(Object other) {
    return true;
  }
}
