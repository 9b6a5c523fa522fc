/** Checks events, drops deduplicator and puts the rest in order. */
@NullMarked
package dev.gemel.twin.internal.intake;

import org.jspecify.annotations.NullMarked;
