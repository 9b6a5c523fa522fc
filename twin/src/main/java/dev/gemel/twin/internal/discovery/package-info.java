/** Works out from a log alone which model it came from. {@link Discovery} is the way in. */
@NullMarked
package dev.gemel.twin.internal.discovery;

import org.jspecify.annotations.NullMarked;
