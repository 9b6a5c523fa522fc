package dev.gemel.des.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContinuousTest {
  private final Environment env = new Environment();

  @AfterEach
  void close() {
    env.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void heatingEndsWhereTheFormulaSaysWhateverElseHappens(boolean fixed) {
    env.integrateWith(fixed ? Integration.fixed(0.02) : Integration.adaptive(1e-10));
    RandomStream random = RandomStream.of(1);
    List<Double> errors = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      env.startAt(
          random.uniform(0, 30),
          "ingot",
          () -> {
            double began = env.now();
            double k = random.uniform(0.1, 0.2);
            Continuous heat = new Continuous(env, "heat", 150);
            env.workUntil(() -> heat.get() >= 900, heat.rate(() -> k * (1500 - heat.get())));
            assertThat(heat.get()).isBetween(900.0, 900 + 1e-9);
            errors.add(Math.abs(env.now() - began - Math.log(1350.0 / 600) / k));
          });
    }
    env.run();
    assertThat(errors).hasSize(20).allMatch(error -> error < 1e-7);
  }

  @Test
  void processesReadEachOthersVariablesAndAnOnlookerIsWokenOnTime() {
    Continuous x = new Continuous(env, "x", 1).keepHistory();
    Continuous v = new Continuous(env, "v", 0);
    env.start(() -> env.workUntil(() -> false, x.rate(v::get)));
    env.start(() -> env.workUntil(() -> false, v.rate(() -> -x.get())));
    env.start(
        () -> {
          env.awaitUntil(() -> x.get() <= 0);
          env.stop();
        });
    env.run();
    assertThat(env.now()).isCloseTo(Math.PI / 2, within(1e-8));
    env.runUntil(10);
    assertThat(x.get()).isCloseTo(Math.cos(10), within(1e-8));
    double[] times = x.history().times();
    assertThat(times).isSorted().hasSizeGreaterThan(20);
    assertThat(x.history().values())
        .containsExactly(Arrays.stream(times).map(Math::cos).toArray(), within(1e-7));
  }

  @Test
  void ratesAddUpReadTheClockAndRestWhileInterrupted() {
    Continuous level = new Continuous(env, "level", 0);
    env.start(() -> env.workUntil(() -> env.now() >= 4, level.rate(() -> 2 * env.now())));
    SimProcess drain = env.start(() -> env.workUntil(() -> env.now() >= 6, level.rate(() -> -1)));
    env.schedule(1, drain::interrupt);
    env.schedule(3, drain::resume);
    env.schedule(5, () -> level.set(level.get() + 10));
    env.run();
    assertThat(env.now()).isCloseTo(6, within(1e-12));
    assertThat(level.get()).isCloseTo(16 - 4 + 10, within(1e-9));
  }

  @Test
  void aConditionOnTheClockAloneIsLocatedToo() {
    env.start(() -> env.awaitUntil(() -> env.now() >= 5));
    env.runUntil(2);
    env.run();
    assertThat(env.now()).isEqualTo(5);
  }

  @Test
  void aLimitOnTheStepCatchesABriefCondition() {
    env.integrateWith(Integration.adaptive(1e-8).longestStep(0.1));
    Continuous place = new Continuous(env, "place", 0);
    env.start(() -> env.workUntil(() -> Math.abs(place.get() - 50) <= 0.02, place.rate(() -> 1)));
    env.run();
    assertThat(env.now()).isCloseTo(49.98, within(1e-9));
  }

  @Test
  void aConditionThatNeverHoldsAndARateThatIsNoNumberAreReported() {
    env.integrateWith(Integration.adaptive(1e-8).mostSteps(500));
    Continuous heat = new Continuous(env, "heat", 0);
    SimProcess ingot =
        env.start(
            "ingot", () -> env.workUntil(() -> heat.get() > 2, heat.rate(() -> 1 - heat.get())));
    assertThatThrownBy(env::run).hasMessageContainingAll("500 steps", "ingot#1 works on heat");
    ingot.cancel();
    env.start("tank", () -> env.workUntil(() -> false, heat.rate(() -> Math.sqrt(-heat.get()))));
    assertThatThrownBy(env::run).hasMessageContainingAll("tank#2", "the rate of heat is NaN");
  }
}
