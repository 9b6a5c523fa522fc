package dev.gemel.des.process;

import java.util.Locale;

/** One line of an {@linkplain Environment#trace event trace}: who did what, and when. */
public record TraceEntry(double time, String subject, String action) {
  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%12.4f  %s %s", time, subject, action);
  }
}
