package dev.gemel.connectors.internal.state;

import dev.gemel.twin.model.BadInputException;

/** The version that every stored record begins with. */
public final class Format {
  public static final byte VERSION = 1;

  private Format() {}

  static void check(byte[] record) {
    if (record.length == 0 || record[0] != VERSION) {
      throw new BadInputException(
          "the twin's stored state has format "
              + (record.length == 0 ? 0 : record[0])
              + ", and this Gemel reads format "
              + VERSION
              + "; run the newer Gemel that wrote it, or start afresh under another --group");
    }
  }
}
