package dev.gemel.connectors.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.twin.model.BadInputException;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeTextTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-03-01T14:30:00",
        "2024-03-01 14:30",
        "1 Mar 2024 14:30:00",
        "2024/3/1 2:30:00 PM",
        "Mar 1, 2024 2:30 p.m.",
        "2024-03-01 13:30:00 GMT",
        "01.03.2024 14:30:00",
        "2024-03-01T13:30:00Z",
        "2024-03-01T08:30:00.000-05:00",
        "2024-03-01 13:30:00 UTC",
        "20240301T133000Z",
        "2024-03-01T15:30:00+0200",
        "1709299800",
        "1709299800.0",
        "1709299800000",
        "1709299800000000",
        "1709299800000000000",
        "1.7092998E9"
      })
  void allSpellingsGiveOneInstant(String text) {
    assertThat(Timestamp.parse(text).in(ZoneId.of("Europe/Madrid")))
        .isEqualTo("2024-03-01T13:30:00Z");
  }

  @ParameterizedTest
  @CsvSource({
    "01/03/2024 14:30, day or the month",
    "2024-02-30T10:00:00, does not exist",
    "1e99, no time since 1970",
    "99991301100000, no time since 1970",
    "2024-03-01 14:30 CST, write an offset",
    "noon, not a time",
    "NaN, not a time"
  })
  void whatIsUnclearIsRefused(String text, String why) {
    assertThatThrownBy(() -> Timestamp.parse(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(why);
  }

  @ParameterizedTest
  @CsvSource({"250ms, 0.25", "90 s, 90", "1.5h, 5400", "1h30m, 5400", "2d, 172800", "0, 0"})
  void durationsCarryTheirUnit(String text, double seconds) {
    assertThat(DurationText.parse(text)).isEqualTo(seconds);
    assertThat(DurationText.parse(DurationText.format(seconds))).isEqualTo(seconds);
  }
}
