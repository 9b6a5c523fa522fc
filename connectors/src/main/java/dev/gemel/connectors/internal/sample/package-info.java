/**
 * Reads the sample that is to be fitted from a table: values, bounds, spans between times, arrivals
 * or visits.
 */
@NullMarked
package dev.gemel.connectors.internal.sample;

import org.jspecify.annotations.NullMarked;
