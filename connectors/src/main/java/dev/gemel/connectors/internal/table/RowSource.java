package dev.gemel.connectors.internal.table;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of one file format, in order, with titles and header but without blank rows. */
interface RowSource extends Closeable {
  /** Null at the end. */
  @Nullable Row next() throws IOException;

  /** What separates cells in the text, or 0 if the format has no such thing. */
  default char separator() {
    return 0;
  }

  @Override
  default void close() throws IOException {}
}
