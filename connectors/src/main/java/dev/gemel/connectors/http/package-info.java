/** The HTTP routes of live twins. */
@NullMarked
package dev.gemel.connectors.http;

import org.jspecify.annotations.NullMarked;
