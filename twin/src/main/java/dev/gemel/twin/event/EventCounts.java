package dev.gemel.twin.event;

import java.util.List;

/**
 * What became of the events offered to a twin.
 *
 * @param reasons why the first and the latest of the rejected ones were, each with its place
 */
public record EventCounts(long accepted, long rejected, long duplicate, List<String> reasons) {}
