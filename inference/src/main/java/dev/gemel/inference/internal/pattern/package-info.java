/** The daily and weekly pattern of a positive quantity, such as an arrival rate. */
@NullMarked
package dev.gemel.inference.internal.pattern;

import org.jspecify.annotations.NullMarked;
