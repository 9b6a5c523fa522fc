/**
 * From bytes to events in two steps: a decoder turns a record into rows, and one mapper turns rows
 * into events, whether they come from a topic, an HTTP post or a file.
 */
@NullMarked
package dev.gemel.connectors.internal.decode;

import org.jspecify.annotations.NullMarked;
