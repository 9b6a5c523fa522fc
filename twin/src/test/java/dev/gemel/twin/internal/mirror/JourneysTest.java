package dev.gemel.twin.internal.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class JourneysTest {
  @Test
  void aPartThatEndsAfterItsKitHasArrivedIsNotUnderWayForEver() {
    TransitTracker journeys = new TransitTracker(3600, 2);
    journeys.depart("frame", 0, new EntityHistory(0, 0, 0), 100, true);
    assertThat(journeys.arrive("frame", 1, 100, from -> true)).isNotNull();
    journeys.alias("wheel", 0);

    journeys.report(86_400, MirrorListener.IGNORED);
    assertThat(journeys.arrive("wheel", 1, 86_400, from -> true)).isNull();
    assertThat(journeys.longestFrom(0)).isZero();
  }
}
