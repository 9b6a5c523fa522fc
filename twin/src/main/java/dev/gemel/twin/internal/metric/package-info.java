/** What is measured in runs and in the mirror: each metric's name, unit and accumulation. */
@NullMarked
package dev.gemel.twin.internal.metric;

import org.jspecify.annotations.NullMarked;
