package dev.gemel.des.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.des.plot.Plot;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;

class VariableTest {
  private final Environment env = new Environment();

  @Test
  void weighsValuesByCountOrByTime() throws Exception {
    Variable tallied = Variable.tallied(env, "tallied").keepHistory();
    Variable weighted = Variable.timeWeighted(env, "<level>", 0).keepHistory();
    List<String> changes = new ArrayList<>();
    weighted.onChange((from, to) -> changes.add(from + ">" + to));
    double[] durations = {2, 1, 2, 3};
    for (int value = 1; value <= 4; value++) {
      tallied.set(value);
      weighted.set(value);
      weighted.set(value);
      env.runUntil(env.now() + durations[value - 1]);
    }
    assertThat(List.of(tallied.n(), tallied.sum(), tallied.mean(), tallied.variance()))
        .containsExactly(4.0, 10.0, 2.5, 5.0 / 3);
    assertThat(
            List.of(
                weighted.n(), weighted.sum(), weighted.mean(), weighted.variance(), weighted.min()))
        .containsExactly(8.0, 22.0, 2.75, 72 / 8.0 - 2.75 * 2.75, 1.0);
    assertThat(changes).containsExactly("0.0>1.0", "1.0>2.0", "2.0>3.0", "3.0>4.0");
    assertThat(weighted.history().times()).containsExactly(0, 2, 3, 5);
    for (Plot plot : List.of(weighted.history().plot(), weighted.history().histogram())) {
      assertThat(
              DocumentBuilderFactory.newInstance()
                  .newDocumentBuilder()
                  .parse(new ByteArrayInputStream(plot.svg().getBytes(StandardCharsets.UTF_8)))
                  .getElementsByTagName("title")
                  .item(0)
                  .getTextContent())
          .isEqualTo("<level>");
    }
    // The axis is 8 long and 420 wide, so the first step comes at 105.
    assertThat(weighted.history().plot().svg()).contains("M0.0,240.7L105.0,240.7L105.0,163.6");
    weighted.reset();
    env.runUntil(10);
    assertThat(List.of(weighted.n(), weighted.mean())).containsExactly(2.0, 4.0);
    assertThat(weighted.history().times()).containsExactly(8);
  }

  @Test
  void aSmallSpreadAboutALargeMeanStaysExact() {
    Variable times = Variable.tallied(env, "times");
    DoubleStream.of(1, 2, 3).forEach(value -> times.set(1e12 + value));
    assertThat(times.variance()).isEqualTo(1);
    assertThatThrownBy(() -> times.set(Double.NaN)).hasMessageContaining("times cannot be NaN");
    assertThatThrownBy(times::history).hasMessageContaining("keepHistory");
  }
}
