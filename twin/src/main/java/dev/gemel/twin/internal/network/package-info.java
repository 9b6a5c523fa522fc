/** Builds the engine's flow networks from a model and the values of its inputs. */
@NullMarked
package dev.gemel.twin.internal.network;

import org.jspecify.annotations.NullMarked;
