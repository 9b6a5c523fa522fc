package dev.gemel.twin.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.duration.DurationLearner;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.pattern.Slots;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Covers what the stored sample of format 1 lacks. */
class Format1LearnersTest {
  private static Saved emptyHistogram() {
    return new Saved()
        .put("width", 0x1p-12)
        .put("spells", 0.0)
        .put("ended", 0.0)
        .put("keys", new long[0])
        .put("bins", new double[0]);
  }

  private static Saved spell(double length) {
    return new Saved().put("low", length - 0.5).put("high", length + 0.5);
  }

  @Test
  void withheldOutliersAreReleasedByAThird() {
    Saved old =
        new Saved()
            .put(
                "batch",
                new Saved()
                    .put("opened", 0.0)
                    .set("spells", List.of(spell(10)))
                    .put("starts", new double[] {3}))
            .put("sketch", emptyHistogram())
            .put("watch", new Saved().put("recent", emptyHistogram()).put("begun", 0.0))
            .put(
                "gate",
                new Saved()
                    .put("longest", 10.0)
                    .put("longest_before", 0.0)
                    .put("seen", 3)
                    .put("refused", 2)
                    .set("held", List.of(spell(500).put("number", 2), spell(600).put("number", 3))))
            .put("fit_at", 0.0)
            .put("fitted", 0.0)
            .put("slot_end", 0.0)
            .put("observations", 3);
    Format1Learners.upgrade(new Saved().put("learner", old));
    DurationLearner learner =
        new DurationLearner(List.of(LearnedFamily.GAMMA), true, null, new Slots(ZoneOffset.UTC), 1);
    learner.restore(old);
    learner.ended(300, 1000, 1);
    Saved batch = learner.save().part("batch");
    assertThat(batch.part("observations").numbers("low")).containsExactly(9.5, 499.5, 599.5, 699.5);
    assertThat(batch.whole("ended")).isEqualTo(4);
  }
}
