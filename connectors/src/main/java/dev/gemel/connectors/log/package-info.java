/** Events and visits as JSON and CSV. */
@NullMarked
package dev.gemel.connectors.log;

import org.jspecify.annotations.NullMarked;
