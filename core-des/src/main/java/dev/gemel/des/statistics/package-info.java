/** Statistics collected during a run. */
@NullMarked
package dev.gemel.des.statistics;

import org.jspecify.annotations.NullMarked;
