/** The plain data in which objects put their state away, to take it up again in another process. */
@NullMarked
package dev.gemel.des.internal.state;

import org.jspecify.annotations.NullMarked;
