/** The queue of pending events under every simulation. */
@NullMarked
package dev.gemel.des.internal.queue;

import org.jspecify.annotations.NullMarked;
