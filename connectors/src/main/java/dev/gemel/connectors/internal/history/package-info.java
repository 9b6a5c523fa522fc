/** A twin in a file, with the events that it has learned from. */
@NullMarked
package dev.gemel.connectors.internal.history;

import org.jspecify.annotations.NullMarked;
