package dev.gemel.twin.internal.sensor;

import dev.gemel.des.flow.Pool;
import dev.gemel.des.flow.Schedule;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The time from one round of readings to the next, as the filter sees it.
 *
 * @param fresh whether it follows no earlier step, so that its levels are taken as they are read
 * @param supplies by the block's inflows
 * @param servers by its members; empty where they are learned
 * @param down by those of its members whose failures are reported: how many servers are down
 * @param rates by the model's sources, where a calendar gives them
 */
record FilterStep(
    double from,
    double length,
    boolean fresh,
    List<ObservationLikelihood> likelihoods,
    List<Supply> supplies,
    List<ReadingSet.Departure> departures,
    List<Optional<Schedule>> servers,
    Map<Integer, Schedule> down,
    Map<Integer, Schedule> rates,
    List<Pool> pools) {

  /**
   * What is known of an inflow in this step.
   *
   * @param total its count at its next reading; NaN if there is none, and {@code rate} must serve
   * @param share the part of the time until then that this step takes
   * @param read whether that reading ends this step
   */
  record Supply(double total, double share, double rate, boolean read) {}
}
