package dev.gemel.connectors.internal.decode;

/** The ways in which a row is left out or corrected without being an error. */
public enum RowNote {
  SKIPPED("left out: rows that the model's log.skip names"),
  NO_EVENT("left out: records that hold no event, such as deletions and inner spans"),
  UNCHANGED("without effect: updates that leave the status as it was"),
  JOB_STEP("left out: steps of a job that has a row of its own"),
  PASSED_OVER("left out: steps that were skipped"),
  SMALL_TIMES(
      "assumed: times that are small numbers count seconds; if not, set log.unit in the model"),
  NO_TIMES("left out: visits with no times"),
  NO_READINGS("left out: rows in which no sensor has a value"),
  IGNORED_TRANSITION("left out: lifecycle steps that move no entity, such as assign and suspend"),

  CLOCK_SKEW("mended: times that ran back by a few seconds"),
  NO_ARRIVAL("mended: visits with no entry into the queue, taken from the end of the step before"),
  NO_START("mended: visits with no start, taken as served from the end of the step before"),
  OVERLAP("mended: visits while the same entity was at the same station, taken as a piece of it");

  private final String text;

  RowNote(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }
}
