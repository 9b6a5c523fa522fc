/** Plots as SVG. */
@NullMarked
package dev.gemel.des.plot;

import org.jspecify.annotations.NullMarked;
