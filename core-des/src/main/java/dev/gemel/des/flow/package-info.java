/** Flow networks: sources and stations, simulated as plain data that can be copied. */
@NullMarked
package dev.gemel.des.flow;

import org.jspecify.annotations.NullMarked;
