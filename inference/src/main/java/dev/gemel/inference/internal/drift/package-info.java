/** Follows a positive level, such as a rate or a head count, that has a pattern and drifts. */
@NullMarked
package dev.gemel.inference.internal.drift;

import org.jspecify.annotations.NullMarked;
