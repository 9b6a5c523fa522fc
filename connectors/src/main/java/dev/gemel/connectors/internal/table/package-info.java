/** Reads a table of text cells from a file in any of the forms that people save one in. */
@NullMarked
package dev.gemel.connectors.internal.table;

import org.jspecify.annotations.NullMarked;
