/** Reads a user's table for a regression. */
@NullMarked
package dev.gemel.connectors.internal.regression;

import org.jspecify.annotations.NullMarked;
