/** The kinds of input that a model has: how each is learned, drawn and handed to the engine. */
@NullMarked
package dev.gemel.twin.internal.input;

import org.jspecify.annotations.NullMarked;
