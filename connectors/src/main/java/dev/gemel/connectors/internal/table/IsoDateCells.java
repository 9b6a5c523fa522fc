package dev.gemel.connectors.internal.table;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/**
 * Retypes a workbook's cells of ISO dates as text, since the reader of workbooks refuses their
 * type.
 */
final class IsoDateCells {
  private static final byte[] MARK = " t=\"d\"".getBytes(StandardCharsets.US_ASCII);

  private IsoDateCells() {}

  static InputStream asText(InputStream workbook) throws IOException {
    byte[] bytes = workbook.readAllBytes();
    try (ZipFile archive = ZipFile.builder().setByteArray(bytes).get()) {
      List<ZipArchiveEntry> parts = Collections.list(archive.getEntries());
      boolean any = false;
      for (ZipArchiveEntry part : parts) {
        any |= isSheet(part) && copy(archive, part, OutputStream.nullOutputStream());
      }
      if (any) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(all)) {
          zip.setLevel(Deflater.BEST_SPEED);
          for (ZipArchiveEntry part : parts) {
            zip.putNextEntry(new ZipEntry(part.getName()));
            copy(archive, part, zip);
          }
        }
        return new ByteArrayInputStream(all.toByteArray());
      }
    } catch (IOException damaged) {
      // The reader of workbooks will say so, in its own words.
    }
    return new ByteArrayInputStream(bytes);
  }

  private static boolean isSheet(ZipArchiveEntry part) {
    return part.getName().contains("worksheets/");
  }

  /** Returns whether the part had such a cell. */
  private static boolean copy(ZipFile archive, ZipArchiveEntry part, OutputStream out)
      throws IOException {
    boolean found = false;
    int matched = 0;
    byte[] block = new byte[1 << 16];
    try (InputStream in = archive.getInputStream(part)) {
      for (int length = in.read(block); length >= 0; length = in.read(block)) {
        for (int i = 0; i < length && isSheet(part); i++) {
          // The type of an error has the same length, and its value is read as text.
          if (matched == MARK.length - 2 && block[i] == 'd') {
            block[i] = 'e';
            found = true;
          }
          matched =
              matched < MARK.length - 2 && block[i] == MARK[matched]
                  ? matched + 1
                  : block[i] == MARK[0] ? 1 : 0;
        }
        out.write(block, 0, length);
      }
    }
    return found;
  }
}
