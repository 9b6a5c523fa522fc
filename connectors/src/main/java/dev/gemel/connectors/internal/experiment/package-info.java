/** Turns a model file, and what was asked of it in words, into experiments. */
@NullMarked
package dev.gemel.connectors.internal.experiment;

import org.jspecify.annotations.NullMarked;
