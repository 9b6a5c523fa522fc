import dev.gemel.des.distribution.Family;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.study.Input;
import dev.gemel.twin.study.ModelState;
import dev.gemel.twin.study.Run;
import dev.gemel.twin.study.SensorModel;
import dev.gemel.twin.study.StateVariable;
import dev.gemel.twin.study.TwinModel;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** A soaking pit as a live twin: when will its ingot be hot enough to roll? Degrees are Celsius. */
public final class FurnaceTwin implements TwinModel {
  private static final double HOUR = 3600;
  private static final double READY = 1150;

  @Override
  public List<Input> inputs() {
    return List.of(Input.parameter("burner", 1350), Input.learned("crane"));
  }

  @Override
  public List<StateVariable> state() {
    return List.of(
        StateVariable.of("furnace", Family.NORMAL.of(1250, 100))
            .rate(s -> 0.8 * (s.get("burner") - s.get("furnace")) / HOUR)
            .noise(10, HOUR),
        StateVariable.of("ingot", Family.NORMAL.of(700, 300))
            .rate(s -> s.get("heating") * (s.get("furnace") - s.get("ingot")) / HOUR),
        // The heating coefficient, per hour. Nothing measures it, and it drifts as the lining
        // wears.
        StateVariable.of("heating", Family.NORMAL.of(0.6, 0.15)).noise(0.01, HOUR).within(0.1, 2));
  }

  @Override
  public List<SensorModel> sensors() {
    return List.of(
        SensorModel.of("thermocouple", s -> s.get("furnace"), 5),
        SensorModel.of("pyrometer", s -> s.get("ingot"), 25));
  }

  /** A cold ingot goes in, and the open lid cools the pit. */
  @Override
  public Map<String, BiConsumer<Event, ModelState>> events() {
    return Map.of(
        "pit",
        (event, s) -> {
          if (event.type() == EventType.START) {
            s.set("ingot", s.random().normal(400, 60));
            s.set("furnace", s.get("furnace") - s.random().normal(150, 20));
          }
        });
  }

  @Override
  public List<String> outputs() {
    return List.of("time_to_ready", "time_to_mill");
  }

  @Override
  public void run(Run run) {
    double ready = run.advanceUntil(s -> s.get("ingot") >= READY);
    run.output("time_to_ready", ready);
    run.output("time_to_mill", ready + run.sample("crane"));
  }
}
