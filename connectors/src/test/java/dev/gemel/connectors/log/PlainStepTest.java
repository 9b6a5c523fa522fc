package dev.gemel.connectors.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.Typos;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainStepTest {
  private static final String[] RECORDS = {
    "{'time':'2023-11-14T22:13:21Z','type':'end','entity':'c2','station':'=a','server':'s','site':'x'}",
    "{'time':'2023-10-29"
        + " 02:30:00','type':'arrive','entity':7,'class':'-b','server':'s','id':'{...}'}",
    "{'at':1700000000,'Type':'start','who':'...}','id':'1','note':null,'time':'NA'}",
    "{'time':'03/04/2025 10:00','type':'abandon','entity':'c','type':'end','site':3}"
  };

  private static Object outcome(Supplier<EventJson.Content> read) {
    try {
      return read.get();
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ", log: {time: at, entity: who}",
        ", log: {dates: dmy}",
        ", log: {skip: {station: '=a'}}"
      })
  void recordsAndTheirNearMissesAreReadAsOnTheLongWay(String mapping) {
    LogLayout layout =
        ModelFile.parse(
                "{version: 1, name: desk, sources: {calls: {arrivals: learn}}, stations: {agents:"
                    + " {servers: 1, service: learn}}"
                    + mapping
                    + "}",
                "model")
            .layout();
    EventJson quick = new EventJson(ZoneId.of("Europe/Berlin"), layout, "site");
    EventJson slow = new EventJson(ZoneId.of("Europe/Berlin"), layout, "site");
    Event.Origin origin = new Event.Origin("offset ", 7);
    Random random = new Random(1);
    int read = 0;
    for (int i = 0; i < 20_000; i++) {
      String whole = RECORDS[random.nextInt(RECORDS.length)].replace('\'', '"');
      String near = i % 4 == 0 ? whole : Typos.in(whole, "{}\"',:.01Ee \u00a0", random);
      Object expected = outcome(() -> slow.read(TextFile.trim(near), origin, 0));
      assertThat(outcome(() -> quick.read(near.getBytes(StandardCharsets.UTF_8), origin, 0)))
          .as(near)
          .isEqualTo(expected);
      read += expected instanceof EventJson.Content ? 1 : 0;
    }
    assertThat(read).isGreaterThan(1000);
  }
}
