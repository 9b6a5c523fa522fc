package dev.gemel.connectors.internal.text;

import dev.gemel.twin.model.BadInputException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.function.Consumer;
import java.util.zip.ZipException;

/**
 * Opens a user's text file. UTF-8, UTF-16 and UTF-32 are told by their byte-order mark or their
 * zero bytes; text that is not valid UTF-8 is taken as Windows-1252.
 */
public final class TextFile {
  private static final int SAMPLE = 1 << 20;

  private TextFile() {}

  /** How a path is called in messages. */
  public static String name(Path path) {
    return isStandardInput(path) ? "standard input" : path.toString();
  }

  private static boolean isStandardInput(Path path) {
    return path.toString().equals("-");
  }

  /**
   * The bytes of a file, or of standard input for {@code -}, unpacked if gzipped. They can be
   * marked.
   */
  public static InputStream bytes(Path path) throws IOException {
    InputStream in = buffered(isStandardInput(path) ? System.in : Files.newInputStream(path));
    try {
      in.mark(2);
      boolean gzipped = in.read() == 0x1F && in.read() == 0x8B;
      in.reset();
      return gzipped ? buffered(Decompression.gunzip(in)) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /**
   * A pipe cannot say how much it holds, and gzip would take "nothing" for the end of its parts.
   */
  private static InputStream buffered(InputStream in) {
    return new BufferedInputStream(
        new FilterInputStream(in) {
          @Override
          public int available() {
            return 1;
          }
        });
  }

  /** {@code warnings} receives an encoding that had to be guessed. */
  public static BufferedReader open(InputStream in, String name, Consumer<String> warnings)
      throws IOException {
    in.mark(SAMPLE);
    byte[] head = in.readNBytes(SAMPLE);
    in.reset();
    BufferedReader reader =
        new BufferedReader(new InputStreamReader(in, charset(head, name, warnings)), 1 << 16);
    do {
      reader.mark(1);
    } while (reader.read() == '\uFEFF');
    reader.reset();
    return reader;
  }

  /**
   * A whole text of at most so many characters.
   *
   * @param tooLong what to tell the user otherwise
   */
  public static String read(Path path, int limit, String tooLong, Consumer<String> warnings) {
    try (InputStream in = bytes(path)) {
      Reader reader = open(in, name(path), warnings);
      StringBuilder text = new StringBuilder();
      char[] block = new char[8192];
      for (int n = reader.read(block); n >= 0; n = reader.read(block)) {
        if (text.append(block, 0, n).length() > limit) {
          throw new BadInputException(name(path) + ": " + tooLong);
        }
      }
      return text.toString().replace("\u001A", "");
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** Text that came as bytes, as in a request. */
  public static String decode(byte[] bytes) {

    return trim(new String(bytes, charset(bytes, "the body", warning -> {})));
  }

  /** Why a file could not be read or written, and what to do. */
  public static BadInputException unusable(Path path, IOException cause) {
    String why;
    if (cause instanceof NoSuchFileException) {
      why = "no such file or folder; check the path";
    } else if (cause instanceof EOFException || cause instanceof ZipException) {
      why = "the packed file is cut short or damaged; copy or pack it again";
    } else if (cause instanceof AccessDeniedException) {
      why = "permission denied; check who may use it";
    } else {
      why =
          Files.isDirectory(path)
              ? "this is a folder; name a file"
              : String.valueOf(cause.getMessage());
    }
    return new BadInputException(name(path) + ": " + why);
  }

  /** Without the white space around it, including no-break and zero-width spaces. */
  public static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isBlank(text.charAt(from))) {
      from++;
    }
    while (to > from && isBlank(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  /** Trimmed, and with accents in their composed form, so that names that look alike are equal. */
  public static String clean(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0x7F) {
        return Normalizer.normalize(trim(text), Normalizer.Form.NFC);
      }
    }
    return trim(text);
  }

  private static boolean isBlank(char c) {
    return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || c == '\uFEFF' || c == '\u200B'));
  }

  private static Charset charset(byte[] head, String path, Consumer<String> warnings) {
    int mark = head.length < 4 ? -1 : ByteBuffer.wrap(head).getInt();
    if (mark == 0x504B0304 || mark >>> 16 == 0x1F8B || mark == 0xD0CF11E0) {
      throw new BadInputException(
          path
              + ": this is an archive or a workbook that cannot be read here; unpack it, or save it"
              + " as CSV");
    }
    if (mark == 0xFFFE0000 || mark == 0x0000FEFF) {
      return Charset.forName(mark < 0 ? "UTF-32LE" : "UTF-32BE");
    }
    if (mark >>> 16 == 0xFFFE || (mark & 0x00FF00FF) == 0) {
      return StandardCharsets.UTF_16LE;
    }
    if (mark >>> 16 == 0xFEFF || (mark & 0xFF00FF00) == 0) {
      return StandardCharsets.UTF_16BE;
    }
    // The last character of the sample may have been cut in two.
    String text = new String(head, StandardCharsets.UTF_8);
    if (text.indexOf('\uFFFD') < 0) {
      return StandardCharsets.UTF_8;
    }
    long broken =
        text.chars()
            .limit(text.length() - (head.length == SAMPLE ? 1 : 0))
            .filter(c -> c == '\uFFFD')
            .count();
    if (broken == 0) {
      return StandardCharsets.UTF_8;
    }
    if (text.chars().filter(c -> c > 0x7F).count() > 2 * broken) {
      warnings.accept(
          path + " has bytes that are not UTF-8, and they were replaced; save it again as UTF-8");
      return StandardCharsets.UTF_8;
    }
    warnings.accept(
        path + " is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8");
    return Charset.forName("windows-1252");
  }
}
