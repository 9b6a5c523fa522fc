/** Events as they come in, and their way into order. */
@NullMarked
package dev.gemel.twin.event;

import org.jspecify.annotations.NullMarked;
