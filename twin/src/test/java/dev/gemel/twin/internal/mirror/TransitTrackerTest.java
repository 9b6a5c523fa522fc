package dev.gemel.twin.internal.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TransitTrackerTest {
  @Test
  void aPartThatEndsAfterItsKitHasArrivedIsNotInTransitForEver() {
    TransitTracker transits = new TransitTracker(3600, 2);
    transits.depart("frame", 0, new EntityHistory(0, 0, 0), 100, true);
    assertThat(transits.arrive("frame", 1, 100, from -> true)).isNotNull();
    transits.alias("wheel", 0);

    transits.report(86_400, MirrorListener.IGNORED);
    assertThat(transits.arrive("wheel", 1, 86_400, from -> true)).isNull();
    assertThat(transits.longestFrom(0)).isZero();
  }
}
