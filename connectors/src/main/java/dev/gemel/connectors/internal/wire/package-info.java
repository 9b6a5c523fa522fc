/** Binary encodings as trees: Avro and Protobuf, and the schema registry that describes them. */
@NullMarked
package dev.gemel.connectors.internal.wire;

import org.jspecify.annotations.NullMarked;
