package dev.gemel.des.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.des.random.RandomStream;
import java.time.DayOfWeek;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class StatefulTest {
  record Shift(DayOfWeek day, int servers, double hours, @Stored(optional = true) String team) {}

  static final class Counter extends Stateful<Counter> {
    @Stored long count;
  }

  static final class Desk extends Stateful<Desk> {
    @Stored double lastTime;

    @Stored("open")
    boolean isOpen;

    @Stored double[][] sums = {{0, 0}, {0}};
    @Stored RandomStream random = RandomStream.of(1);
    @Stored Counter calls = new Counter();
    @Stored @Nullable Counter spare;
    @Stored List<Counter> lines = new ArrayList<>();
    @Stored Map<String, Counter> byName = new LinkedHashMap<>();

    @Stored(columns = true)
    Deque<Shift> shifts = new ArrayDeque<>();

    @Stored(optional = true)
    int added = 7;

    Desk work(int steps) {
      for (int i = 0; i < steps; i++) {
        lastTime += random.exponential();
        isOpen = !isOpen;
        sums[0][1] += lastTime;
        calls.count++;
        spare = calls.copy();
        lines.add(new Counter());
        lines.get(0).count++;
        byName.computeIfAbsent("a", name -> new Counter()).count++;
        shifts.add(new Shift(DayOfWeek.MONDAY, random.below(9), lastTime, "early"));
        added++;
      }
      return this;
    }
  }

  private static Desk restored(Saved saved) {
    Desk desk = new Desk();
    desk.restore(saved);
    return desk;
  }

  private static void assertSame(Desk actual, Desk expected) {
    assertThat(actual).usingRecursiveComparison().ignoringFields("random").isEqualTo(expected);
  }

  @Test
  void aCopyAndARestoredObjectGoOnAsTheOriginalWouldAndLeaveItAlone() {
    Desk desk = new Desk().work(3);
    Saved saved = desk.save();
    assertSame(desk.copy().work(4), new Desk().work(7));
    assertSame(restored(saved).work(4), new Desk().work(7));
    assertSame(desk.work(1), new Desk().work(4));
    assertSame(restored(saved), new Desk().work(3));
  }

  @Test
  void keysAreInSnakeCaseAndNullIsLeftOut() {
    Saved saved = new Desk().save();
    assertThat(saved.values()).containsKeys("last_time", "open").doesNotContainKey("spare");
    assertThat(restored(saved).spare).isNull();
  }

  @Test
  void anOptionalKeyHasItsDefault() {
    Saved saved = new Desk().work(2).save();
    saved.remove("added");
    saved.part("shifts").remove("team");
    assertThat(restored(saved).added).isEqualTo(7);
    assertThat(restored(saved).shifts).extracting(Shift::team).containsExactly("", "");
  }

  @Test
  void anyOtherMissingOrMistypedKeyIsDamage() {
    Saved saved = new Desk().work(2).save();
    assertThatThrownBy(() -> restored(saved.put("last_time", "noon")))
        .isInstanceOf(DamagedStateException.class)
        .hasMessageContaining("'last_time' has the wrong type");
    saved.remove("last_time");
    assertThatThrownBy(() -> restored(saved))
        .isInstanceOf(DamagedStateException.class)
        .hasMessageContaining("no 'last_time'");
  }
}
