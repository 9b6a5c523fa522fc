package dev.gemel.connectors.model;

import dev.gemel.des.internal.Internal;
import dev.gemel.twin.internal.watch.ForecastSchedule;
import org.jspecify.annotations.Nullable;

/**
 * What a model file says about its live twins. Times are seconds of the wall clock.
 *
 * @param sites null if there is one twin
 * @param idleAfter how long a partition must be silent before the others go on without it
 * @param staleAfter how long a twin may hear nothing before it is called stale
 */
@Internal
public record ServingSpec(
    @Nullable Sites sites, ForecastSchedule schedule, double idleAfter, double staleAfter) {}
