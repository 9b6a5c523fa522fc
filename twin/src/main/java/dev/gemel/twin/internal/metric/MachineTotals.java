package dev.gemel.twin.internal.metric;

import dev.gemel.des.flow.MachineState;

/**
 * What a station's servers have done, with two levels at the end of that time. The first seven are
 * server time, or for {@code bottleneck} plain time.
 *
 * @param idealTime what the completed parts would have taken at the ideal cycle
 * @param completed scrapped parts included
 */
public record MachineTotals(
    double running,
    double starved,
    double blocked,
    double down,
    double changeover,
    double planned,
    double bottleneck,
    double idealTime,
    double completed,
    double scrapped,
    double machinesDown,
    double present) {

  public static final MachineTotals NONE =
      of(new double[MachineState.values().length], 0, 0, 0, 0, 0, 0);

  /** {@code times} go by the index of each {@link MachineState}. */
  public static MachineTotals of(
      double[] times,
      double bottleneck,
      double idealTime,
      double completed,
      double scrapped,
      double machinesDown,
      double present) {
    return new MachineTotals(
        times[MachineState.RUNNING.index],
        times[MachineState.STARVED.index],
        times[MachineState.BLOCKED.index],
        times[MachineState.DOWN.index],
        times[MachineState.CHANGEOVER.index],
        times[MachineState.PLANNED.index],
        bottleneck,
        idealTime,
        completed,
        scrapped,
        machinesDown,
        present);
  }

  public MachineTotals since(MachineTotals earlier) {
    return new MachineTotals(
        running - earlier.running,
        starved - earlier.starved,
        blocked - earlier.blocked,
        down - earlier.down,
        changeover - earlier.changeover,
        planned - earlier.planned,
        bottleneck - earlier.bottleneck,
        idealTime - earlier.idealTime,
        completed - earlier.completed,
        scrapped - earlier.scrapped,
        machinesDown,
        present);
  }

  public MachineTotals withParts(double count, double ideal) {
    return new MachineTotals(
        running,
        starved,
        blocked,
        down,
        changeover,
        planned,
        bottleneck,
        ideal,
        count,
        scrapped,
        machinesDown,
        present);
  }

  /** For a station that reports only failures and repairs. Its other time counts as running. */
  public MachineTotals withFailures(double dutyTime, double downTime, double downNow) {
    return new MachineTotals(
        dutyTime - downTime,
        0,
        0,
        downTime,
        0,
        0,
        0,
        idealTime,
        completed,
        scrapped,
        downNow,
        present);
  }

  /** The planned production time. */
  double onDuty() {
    return operating() + down + changeover;
  }

  /** The time without breakdowns and changeovers. Waiting in it is a loss of performance. */
  double operating() {
    return running + starved + blocked;
  }

  double good() {
    return completed - scrapped;
  }

  double goodIdealTime() {
    return completed > 0 ? idealTime * good() / completed : 0;
  }
}
