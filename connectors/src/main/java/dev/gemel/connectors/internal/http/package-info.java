/** The HTTP routes of live twins. */
@NullMarked
package dev.gemel.connectors.internal.http;

import org.jspecify.annotations.NullMarked;
