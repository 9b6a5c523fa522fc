/** Learners for counts, levels and signals, where no single duration is observed. */
@NullMarked
package dev.gemel.inference.internal.aggregate;

import org.jspecify.annotations.NullMarked;
