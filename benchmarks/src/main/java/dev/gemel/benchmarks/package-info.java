/** JMH benchmarks. */
@NullMarked
package dev.gemel.benchmarks;

import org.jspecify.annotations.NullMarked;
