package dev.gemel.connectors.internal.text;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Unpacks gzip, checks zip, and refuses either if it grows as no real data does. */
public final class Decompression {
  private static final long FREE = 50_000_000;
  private static final int MAX_GROWTH = 200;
  private static final int MAX_ZIP = 500_000_000;

  private Decompression() {}

  public static InputStream gunzip(InputStream packed) throws IOException {
    return new GZIPInputStream(packed) {
      private long read;
      private long unpacked;

      @Override
      protected void fill() throws IOException {
        super.fill();
        read += len;
      }

      @Override
      public int read(byte[] block, int from, int length) throws IOException {
        int count = super.read(block, from, length);
        unpacked += Math.max(0, count);
        requireModest(unpacked, read);
        return count;
      }
    };
  }

  /** The same bytes, once all the parts of the archive have been measured. */
  public static InputStream checkedZip(InputStream zip) throws IOException {
    byte[] bytes = zip.readNBytes(MAX_ZIP + 1);
    if (bytes.length > MAX_ZIP) {
      throw new IOException(
          "a workbook has at most " + MAX_ZIP / 1_000_000 + " MB; save it as CSV");
    }
    long unpacked = 0;
    byte[] block = new byte[1 << 16];
    try (ZipFile archive = ZipFile.builder().setByteArray(bytes).get()) {
      for (ZipArchiveEntry entry : Collections.list(archive.getEntries())) {
        try (InputStream part = archive.getInputStream(entry)) {
          for (int count = 0;
              count >= 0 && isModest(unpacked, bytes.length);
              count = part.read(block)) {
            unpacked += count;
          }
        }
      }
    } catch (IOException damaged) {
      // The reader of workbooks will say so, in its own words.
    }
    requireModest(unpacked, bytes.length);
    return new ByteArrayInputStream(bytes);
  }

  private static boolean isModest(long unpacked, long packed) {
    return unpacked <= FREE + MAX_GROWTH * packed;
  }

  private static void requireModest(long unpacked, long packed) throws IOException {
    if (!isModest(unpacked, packed)) {
      throw new IOException(
          "it unpacks to over "
              + MAX_GROWTH
              + " times its size, which is the limit; if it is real data, unpack it first or save"
              + " it as CSV");
    }
  }
}
