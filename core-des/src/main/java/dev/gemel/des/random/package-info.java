/** Seeded streams of random numbers. */
@NullMarked
package dev.gemel.des.random;

import org.jspecify.annotations.NullMarked;
