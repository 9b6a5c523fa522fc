/** The versions of a twin's checkpoint, and the migrations between them. */
@NullMarked
package dev.gemel.twin.internal.checkpoint;

import org.jspecify.annotations.NullMarked;
