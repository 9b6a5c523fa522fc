package dev.gemel.connectors.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.text.Typos;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlatJsonTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"time\":\"2023-11-14T22:13:21Z\",\"type\":\"end\",\"entity\":\"c2\"}",
        "{ \"time\": 1700000000.50, \" value \": -0, \"id\": null, \"\": \" \", \"id\": 10 }"
      })
  void recordsAndTheirNearMissesAreReadAsJacksonReadsThem(String json) {
    assertThat(new FlatJson().read(json, 1)).isNotNull();
    JsonRows quick = new JsonRows(true);
    JsonRows jackson = new JsonRows(true);
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      String near = Typos.in(json, "{}[]\"\\,:.-+01en \t\0\u007f\u00a0\u0301\ud83d", random);
      assertThat(quick.parse(near, 1)).as(near).isEqualTo(jackson.parseAny(near, 1));
      byte[] bytes = near.getBytes(StandardCharsets.UTF_8);
      assertThat(quick.parsePlain(bytes, 1))
          .as(near)
          .isIn(null, jackson.parseAny(new String(bytes, StandardCharsets.UTF_8), 1));
    }
  }
}
