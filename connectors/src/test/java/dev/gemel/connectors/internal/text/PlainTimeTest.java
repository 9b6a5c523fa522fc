package dev.gemel.connectors.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainTimeTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-02-29T23:59:59",
        "1900-02-28 00:00:00.5",
        "2023-11-14T22:13:21.387640Z",
        "2023-12-31T20:03:01.123456789+05:30",
        "0001-04-30T14:30:00-18:00",
        "1709299800",
        "4999999999.999999",
        "1709299800123"
      })
  void whatItReadsThePatternsReadAlike(String text) {
    assertThat(PlainTime.parse(text)).isNotNull();
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      String near = Typos.in(text, "0123456789012389-+:.,TZz e\u0661", random);
      Timestamp plain = PlainTime.parse(near);
      if (plain != null) {
        assertThat(plain).as(near).isEqualTo(Timestamp.spelled(near, Timestamp.First.DAY));
      }
    }
  }
}
