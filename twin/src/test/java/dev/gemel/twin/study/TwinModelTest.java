package dev.gemel.twin.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.Plants;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TwinModelTest {
  private static final double START = 1.7e9;
  private static final double DECAY = 0.002;
  private static final double DIFFUSION = 0.01;
  private static final double NOISE = 2;

  /** An Ornstein-Uhlenbeck level that is pushed by an unknown constant. */
  private static class Linear implements TwinModel {
    @Override
    public List<Input> inputs() {
      return List.of(Input.learned("job"));
    }

    @Override
    public List<StateVariable> state() {
      return List.of(
          StateVariable.of("level", Family.NORMAL.of(0, 10))
              .rate(s -> DECAY * (s.get("push") - s.get("level")))
              .noise(Math.sqrt(DIFFUSION), 1),
          StateVariable.of("push", Family.NORMAL.of(0, 10)));
    }

    @Override
    public List<SensorModel> sensors() {
      return List.of(SensorModel.of("gauge", s -> s.get("level"), NOISE));
    }

    @Override
    public List<String> outputs() {
      return List.of("level", "left");
    }

    @Override
    public void run(Run run) {
      run.advance(run.horizon());
      run.output("level", run.state().get("level"));
      run.output("left", Arrays.stream(run.remaining("job")).sum());
    }
  }

  /** The exact filter of that model. */
  private static final class Kalman {
    double level;
    double push;
    double levelVariance = 100;
    double covariance;
    double pushVariance = 100;

    static double noiseOver(double seconds) {
      return DIFFUSION / (2 * DECAY) * (1 - Math.exp(-2 * DECAY * seconds));
    }

    void predict(double seconds) {
      double a = Math.exp(-DECAY * seconds);
      double b = 1 - a;
      level = a * level + b * push;
      levelVariance =
          a * a * levelVariance
              + 2 * a * b * covariance
              + b * b * pushVariance
              + noiseOver(seconds);
      covariance = a * covariance + b * pushVariance;
    }

    void update(double reading) {
      double total = levelVariance + NOISE * NOISE;
      double error = reading - level;
      level += levelVariance / total * error;
      push += covariance / total * error;
      pushVariance -= covariance * covariance / total;
      covariance *= 1 - levelVariance / total;
      levelVariance *= 1 - levelVariance / total;
    }
  }

  private static Twin twin(TwinModel model) {
    Model shell =
        Plants.model(
            Plants.constant(1), Plants.station("job", 1, Plants.constant(1), Routing.EXIT));
    return new Twin(shell.with(TwinProgram.of(model)));
  }

  private static Event reading(double time, String sensor, double value) {
    return new Event(
        Event.micros(START + time),
        false,
        EventType.READING,
        "",
        "",
        "",
        "",
        sensor,
        value,
        "",
        Event.Origin.UNKNOWN);
  }

  private static Draws state(Twin twin, String variable) {
    return twin.snapshot().inputs().get("state").values().get(variable);
  }

  private static Kalman follow(Twin twin, long seed) {
    RandomStream random = RandomStream.of(seed);
    Kalman exact = new Kalman();
    double push = random.normal(0, 10);
    double level = random.normal(0, 10);
    for (int i = 0; i < 60; i++) {
      if (i > 0) {
        level =
            push
                + (level - push) * Math.exp(-DECAY * 120)
                + Math.sqrt(Kalman.noiseOver(120)) * random.normal();
        exact.predict(120);
      }
      double value = level + NOISE * random.normal();
      exact.update(value);
      assertThat(twin.offer(reading(120.0 * i, "gauge", value))).isEmpty();
    }
    return exact;
  }

  /** The errors are in posterior standard deviations. Their means are held to 4 standard errors. */
  @Test
  void matchesTheKalmanFilter() {
    Map<String, Tally> errors = new TreeMap<>();
    BiConsumer<String, Double> add =
        (name, error) -> errors.computeIfAbsent(name, key -> new Tally()).add(error);
    for (int world = 0; world < 12; world++) {
      Twin twin = twin(new Linear());
      Kalman exact = follow(twin, world);
      add.accept(
          "level", (state(twin, "level").mean() - exact.level) / Math.sqrt(exact.levelVariance));
      add.accept("push", (state(twin, "push").mean() - exact.push) / Math.sqrt(exact.pushVariance));
      add.accept("level's sd", state(twin, "level").sd() / Math.sqrt(exact.levelVariance) - 1);
      add.accept("push's sd", state(twin, "push").sd() / Math.sqrt(exact.pushVariance) - 1);
    }
    errors.forEach(
        (name, error) -> {
          System.out.printf("%s: %.3f +- %.3f%n", name, error.mean(), Math.sqrt(error.variance()));
          assertThat(Math.sqrt(error.variance())).as(name).isLessThan(0.25);
          assertThat(error.mean())
              .as(name)
              .isCloseTo(0, within(4 * Math.sqrt(error.variance() / 12)));
        });
  }

  /** 4,000 runs in groups of four give each part to about 5%, and the particles add as much. */
  @Test
  void theNoiseToComeIsChanceAndTheStateIsLackOfKnowledge() {
    Twin twin = twin(new Linear());
    Kalman exact = follow(twin, 1);
    exact.predict(300);
    Forecast.Outcome level = twin.snapshot().forecast(new Request(300, 4000, 1)).metric("level");

    assertThat(level.variance().aleatory()).isCloseTo(Kalman.noiseOver(300), withinPercentage(10));
    assertThat(level.variance().epistemic())
        .isCloseTo(exact.levelVariance - Kalman.noiseOver(300), withinPercentage(30));
    assertThat(level.epistemicByInput()).containsKey("level");
  }

  @Test
  void learnsDurationsAndKnowsThoseUnderWay() {
    Twin twin = twin(new Linear());
    RandomStream random = RandomStream.of(2);
    for (int i = 0; i < 400; i++) {
      twin.offer(Event.of(START + 200 * i, EventType.START, "j" + i, "job", ""));
      twin.offer(
          Event.of(START + 200 * i + random.normal(100, 10), EventType.END, "j" + i, "job", ""));
    }
    twin.offer(Event.of(START + 80_000, EventType.START, "last", "job", ""));
    Snapshot snapshot = twin.snapshot(Event.instant(Event.micros(START + 80_040)));
    Draws mean = snapshot.inputs().get("job").mean();

    assertThat(mean.sd()).isLessThan(3);
    assertThat(mean.mean()).isCloseTo(100, within(3.5 * mean.sd()));
    assertThat(snapshot.forecast(new Request(60, 2000, 1)).metric("left").draws().mean())
        .isCloseTo(60, within(1 + 3.5 * mean.sd()));
  }

  @Test
  void aRestoredTwinGoesOnAsTheOriginal() {
    Twin original = twin(new Linear());
    follow(original, 3);
    original.offer(Event.of(START + 7100, EventType.START, "j", "job", ""));
    original.offer(reading(9000, "gauge", state(original, "level").mean()));
    Twin restored = twin(new Linear());

    assertThat(restored.restore(original.save())).isEmpty();
    Request request = new Request(600, 50, 1);
    for (String output : List.of("level", "left")) {
      assertThat(restored.snapshot().forecast(request).metric(output).draws().values())
          .containsExactly(original.snapshot().forecast(request).metric(output).draws().values());
    }
  }

  @Test
  void aFailedSensorIsSetAsideAndNamed() {
    Twin twin = twin(new Linear());
    Kalman exact = follow(twin, 4);
    IntStream.range(60, 65).forEach(i -> twin.offer(reading(120.0 * i, "gauge", 9999)));

    assertThat(state(twin, "push").mean())
        .isCloseTo(exact.push, within(Math.sqrt(exact.pushVariance)));
    assertThat(twin.snapshot().warnings())
        .anyMatch(text -> text.contains("the last 5 readings of gauge"));
    assertThat(twin.offer(reading(9000, "gauje", 1)).orElseThrow()).contains("gauge");
  }

  @Test
  void anExceptionStopsTheTwinWithItsTrace() {
    Twin twin =
        twin(
            new Linear() {
              @Override
              public List<SensorModel> sensors() {
                return List.of(SensorModel.of("gauge", s -> Double.parseDouble("broken"), 1));
              }
            });
    assertThat(twin.offer(reading(0, "gauge", 1))).isEmpty();
    assertThat(twin.offer(reading(900, "gauge", 1))).isEmpty();

    assertThatThrownBy(() -> twin.snapshot().forecast(new Request(60, 10, 1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("the twin stopped", "NumberFormatException", "TwinModelTest.java");
  }
}
