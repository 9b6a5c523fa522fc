/**
 * A sample as it was observed, censored or rounded, and what it shows without any fitted family.
 */
@NullMarked
package dev.gemel.inference.sample;

import org.jspecify.annotations.NullMarked;
