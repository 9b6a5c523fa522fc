package dev.gemel.des.flow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.internal.entity.DefectiveDuration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AllowListsTest {
  private static final Routes EXIT = Routes.to(Routes.EXIT);
  private static final Durations ONE = Durations.of(new Exponential(1));
  private static final Station PLAIN = new Station("desk", Schedule.constant(2), ONE, EXIT);

  /** A change of each rule, by the name of its component. */
  private static final Map<String, UnaryOperator<Rules.Builder>> RULES =
      Map.ofEntries(
          Map.entry("queueLimit", rules -> rules.queueLimit(3)),
          Map.entry("order", rules -> rules.order(Rules.Order.LAST_COME)),
          Map.entry("preemption", rules -> rules.preemption(Rules.Interruption.RESUME)),
          Map.entry("inHand", rules -> rules.inHand(Rules.Interruption.RESUME)),
          Map.entry("setupEach", rules -> rules.setupEach(false)),
          Map.entry("batch", rules -> rules.batch(new Rules.Batch(2, 2, 1))),
          Map.entry("kit", rules -> rules.kit(new Rules.Kit(2, false, Map.of()))),
          Map.entry("split", rules -> rules.split(2)),
          Map.entry("pool", rules -> rules.pool(0)),
          Map.entry("conveyor", rules -> rules.conveyor(1)),
          Map.entry("answerWithin", rules -> rules.answerWithin(20)),
          Map.entry("units", rules -> rules.units(new Units(-1, 2, false, -1, 1))),
          Map.entry("aging", rules -> rules.aging(ByClass.all(5.0))),
          Map.entry("concurrency", rules -> rules.concurrency(List.of(1.0, 1.0))),
          Map.entry("added", rules -> rules.added(1)),
          Map.entry("abandonTo", rules -> rules.abandonTo(Routes.to(0))));

  private static boolean isFast(Station station) {
    return AllowLists.fastPath(station, new Routes[] {EXIT});
  }

  @Test
  void onlyTheListedRulesKeepAStationOnTheFastPath() {
    assertThat(Stream.of(Rules.class.getRecordComponents()).map(component -> component.getName()))
        .containsExactlyInAnyOrderElementsOf(RULES.keySet());
    assertThat(
            RULES.keySet().stream()
                .filter(rule -> isFast(PLAIN.with(RULES.get(rule).apply(Rules.builder())))))
        .containsExactlyInAnyOrder("answerWithin", "added", "abandonTo");
  }

  @Test
  void soDoOnlyServiceAndPatienceAmongTheDurations() {
    assertThat(
            Stream.of(Phase.SERVICE, Phase.PATIENCE, Phase.SETUP, Phase.WRAP_UP, Phase.TRANSPORT)
                .filter(phase -> isFast(PLAIN.with(phase, ONE))))
        .containsExactly(Phase.SERVICE, Phase.PATIENCE);
    assertThat(isFast(PLAIN.withBreakdowns(new Exponential(9), new Exponential(1)))).isFalse();
    assertThat(isFast(PLAIN.withTeams(Teams.pooled(1)))).isFalse();
    assertThat(isFast(PLAIN.withRetrials(new Retrials(new DefectiveDuration(1, ONE.base()), null))))
        .isFalse();
    assertThat(
            isFast(
                PLAIN.with(
                    Phase.SERVICE,
                    new Durations(ONE.base(), ONE.scale(), (entity, start) -> 2, null))))
        .isFalse();
    assertThat(isFast(PLAIN.withBalking(Schedule.constant(0.3)))).isFalse();
  }
}
