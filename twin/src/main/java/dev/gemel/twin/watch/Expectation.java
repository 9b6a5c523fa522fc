package dev.gemel.twin.watch;

import dev.gemel.des.state.Saved;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.twin.forecast.Outlook;

/**
 * Tells when an input has changed: its posterior has left the range that an earlier one foresaw for
 * now, pattern and usual drift included, by more than its own doubt explains. Two outlooks are
 * kept, and the older is tested, so that a change which the posterior takes a while to follow is
 * seen whole. Immutable.
 *
 * @param expected what the mean should have been when it last surprised; NaN once that has passed
 */
record Expectation(Anchor older, Anchor newer, double expected) {
  /** An outlook is renewed after this many observations, or else after half its length. */
  private static final int OBSERVATIONS = 150;

  private static final double SPREADS = 3;
  private static final double LEAST_CHANGE = Math.log(1.15);

  /** An outlook, and the start of the half hour in which it was taken, in seconds. */
  record Anchor(double since, Outlook outlook) {
    int halfHour(Anchor later) {
      return (int) Math.round((later.since - since) / Slots.SECONDS);
    }

    Saved save() {
      return outlook.save().put("since", since);
    }

    static Anchor restore(Saved saved) {
      return new Anchor(saved.number("since"), Outlook.restore(saved));
    }
  }

  static Expectation from(Anchor now) {
    return new Expectation(now, now, Double.NaN);
  }

  boolean isSurprised() {
    return !Double.isNaN(expected);
  }

  Expectation after(Anchor now) {
    int halfHour = older.halfHour(now);
    long fresh = now.outlook.observations() - newer.outlook.observations();
    if (newer.halfHour(now) < 0 || fresh < 0) {
      return from(now);
    }
    if (halfHour < older.outlook.halfHours()
        && older.outlook.observations() >= OBSERVATIONS
        && Math.abs(now.outlook.centre(0) - older.outlook.centre(halfHour))
            > Math.max(
                LEAST_CHANGE,
                SPREADS * Math.hypot(older.outlook.spread(halfHour), now.outlook.spread(0)))) {
      return new Expectation(
          now, now, isSurprised() ? expected : Math.exp(older.outlook.centre(halfHour)));
    }
    return fresh >= OBSERVATIONS || 2 * newer.halfHour(now) >= newer.outlook.halfHours()
        ? new Expectation(newer, now, Double.NaN)
        : this;
  }

  Saved save() {
    return new Saved()
        .put("older", older.save())
        .put("newer", newer.save())
        .put("expected", expected);
  }

  static Expectation restore(Saved saved) {
    return new Expectation(
        Anchor.restore(saved.part("older")),
        Anchor.restore(saved.part("newer")),
        saved.number("expected"));
  }
}
