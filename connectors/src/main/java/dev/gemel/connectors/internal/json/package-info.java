/** Results as JSON, the same on the command line and over HTTP. */
@NullMarked
package dev.gemel.connectors.internal.json;

import org.jspecify.annotations.NullMarked;
