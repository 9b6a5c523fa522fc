/** The version of this build. */
@NullMarked
package dev.gemel.connectors.internal.version;

import org.jspecify.annotations.NullMarked;
