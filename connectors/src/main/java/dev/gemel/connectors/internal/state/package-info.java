/** The stored form of live twins, as docs/state-format.md lays it down. */
@NullMarked
package dev.gemel.connectors.internal.state;

import org.jspecify.annotations.NullMarked;
