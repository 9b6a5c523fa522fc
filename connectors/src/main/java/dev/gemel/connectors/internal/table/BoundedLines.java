package dev.gemel.connectors.internal.table;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * Reads lines and cuts each short at a limit, so that a file without line ends cannot fill memory.
 */
final class BoundedLines {
  private final Reader reader;
  private final int limit;
  private final char[] block = new char[1 << 16];
  private int position;
  private int length;
  private boolean afterReturn;

  BoundedLines(Reader reader, int limit) {
    this.reader = reader;
    this.limit = limit;
  }

  @Nullable String next() throws IOException {
    StringBuilder line = new StringBuilder();
    while (position < length || fill()) {
      char c = block[position++];
      boolean restOfLineEnd = afterReturn && c == '\n';
      afterReturn = c == '\r';
      if (c != '\n' && c != '\r') {
        if (line.length() < limit) {
          line.append(c);
        }
      } else if (!restOfLineEnd) {
        return line.toString();
      }
    }
    return line.isEmpty() ? null : line.toString();
  }

  private boolean fill() throws IOException {
    position = 0;
    length = reader.read(block);
    return length > 0;
  }
}
