/** Text as people write and save it: encodings, durations and times. */
@NullMarked
package dev.gemel.connectors.internal.text;

import org.jspecify.annotations.NullMarked;
