/** Corrects forecasts from the record of how earlier ones turned out. */
@NullMarked
package dev.gemel.inference.internal.correction;

import org.jspecify.annotations.NullMarked;
