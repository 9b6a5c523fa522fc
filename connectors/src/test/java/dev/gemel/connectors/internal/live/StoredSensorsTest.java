package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The state of the sensor filters survives its stored form. */
class StoredSensorsTest {
  private static final String LINE =
      "{version: 1, name: line, forecasts: none, sources: {parts: {arrivals: <60>, to: cut}},"
          + " stations: {cut: {servers: 1, service: <42>, to: weld}, weld: {servers: 2, service:"
          + " <90>, to: pack}, pack: {servers: 1, service: <36>}}}";
  private static final String LINE_PLANT =
      LINE.replaceAll("<(\\d+)>", "{exponential: {mean: $1s}}");
  private static final String LINE_TWIN =
      LINE.replaceAll("<\\d+>", "{learn: exponential, drift: none}");

  @Test
  void aSensedTwinThatIsRestoredFromCborEqualsAnUnbrokenOne() {
    List<Event> readings =
        Readings.of(
            Plant.events(LINE_PLANT, 2, 3),
            120,
            2,
            "cut arrivals",
            "cut completed",
            "weld waiting",
            "pack completed");
    Bench unbroken = new Bench(LINE_TWIN).offer(readings);
    TwinState state = new Bench(LINE_TWIN).state();
    for (int i = 0; i < readings.size(); i++) {
      state.apply(
          new Entry("", Bench.READ, 0, 0, new Entry.Received(readings.get(i))), published -> {});
      if (i % 37 == 0) {
        Saved saved = Cbor.read(Cbor.write(state.save()));
        state = new TwinState(state.plan(), "");
        state.load(saved);
      }
    }
    assertThat(
            ResultJson.addCounts(
                ResultJson.forecast(
                    state
                        .twin()
                        .freeze(state.twin().intake().present())
                        .get()
                        .forecast(new Request(3600, 20, 3)),
                    true),
                state.twin().intake().counts()))
        .isEqualTo(unbroken.forecast());
  }
}
