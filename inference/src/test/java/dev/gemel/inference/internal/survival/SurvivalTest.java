package dev.gemel.inference.internal.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.internal.entity.DefectiveDuration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import org.junit.jupiter.api.Test;

class SurvivalTest {
  private static final double HOUR = 3600;

  @Test
  void theEstimateIsKaplanAndMeiers() {
    DefectiveDuration estimate =
        KaplanMeierPosterior.defective(
                List.of(
                    new CensoredTime(1, true),
                    new CensoredTime(2, false),
                    new CensoredTime(3, true),
                    new CensoredTime(3, false),
                    new CensoredTime(9, false)))
            .draw(null);
    assertThat(estimate.chance()).isCloseTo(1 - 4.0 / 5 * 2 / 3, within(1e-12));
    assertThat(estimate.chance() * estimate.delay().cdf(1)).isCloseTo(0.2, within(1e-12));
  }

  @Test
  void workPausesWhileTheClockStandsStill() {
    WorkClock clock = new WorkClock(new double[] {0, 10, 20, 30}, new double[] {1, 0, 2});
    assertThat(clock.duration(6, 4)).isCloseTo(4, within(1e-9));
    assertThat(clock.duration(6, 8)).isCloseTo(16, within(1e-9));
    assertThat(clock.work(12, 11)).isCloseTo(6, within(1e-9));
  }

  @Test
  void aStayGoesOnUntilTheNextEndTimeAlsoAcrossAClockChange() {
    ZoneId zone = ZoneId.of("Europe/Madrid");
    double start = (double) ZonedDateTime.of(2025, 3, 29, 9, 0, 0, 0, zone).toEpochSecond();
    EndTimes clock = new EndTimes(List.of(LocalTime.of(11, 0)), zone);
    assertThat(clock.duration(start, HOUR)).isEqualTo(2 * HOUR);
    assertThat(clock.duration(start, 3 * HOUR)).isEqualTo(25 * HOUR);
  }

  @Test
  void aWindowGivesOnlyACohortThatIsComplete() {
    ObservationWindow window = new ObservationWindow(1, 3);
    window.add(5, new double[] {4});
    window.add(6, new double[] {1});
    window.add(8, new double[] {7});
    window.add(9, new double[] {6});
    assertThat(window.cohort(List.of(new double[] {2}, new double[] {8})))
        .extracting(row -> row[0])
        .containsExactly(6.0, 7.0, 8.0);
  }

  @Test
  void oneThatCameIntoViewLateIsNotAtRiskBefore() {
    DefectiveDuration estimate =
        KaplanMeierPosterior.defective(
                List.of(
                    new CensoredTime(1, true),
                    new CensoredTime(5, false),
                    new CensoredTime(3, true, 2),
                    new CensoredTime(9, false, 2)))
            .draw(null);
    assertThat(estimate.chance()).isCloseTo(1 - 1.0 / 2 * 2 / 3, within(1e-12));
  }
}
