/** The mirrored state of the real system: who is waiting and who is in service. */
@NullMarked
package dev.gemel.twin.internal.mirror;

import org.jspecify.annotations.NullMarked;
