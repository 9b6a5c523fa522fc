package dev.gemel.connectors.internal.history;

import dev.gemel.connectors.internal.state.Cbor;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.backtest.TwinHistory;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import dev.gemel.twin.internal.checkpoint.Migrations;
import dev.gemel.twin.model.BadInputException;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;

/**
 * A twin in a file: a line with the format's version, and then zlib blocks, each after its length.
 * The first block has the names, the next the checkpoints, the rest the events, and an empty one
 * ends it.
 *
 * @param site empty for a model without sites
 */
public record TwinFile(String model, String site, TwinHistory history) {
  /** A longer log is left out, and only the twin is kept. */
  public static final long MAX_EVENTS = 20_000_000;

  private static final String MARK = "gemel twin ";
  private static final int VERSION = 1;
  private static final int EVENTS_PER_BLOCK = 5000;
  private static final int MAX_BLOCK = 512 << 20;

  /** A twin without its events. */
  public static TwinFile of(String model, String site, Saved twin) {
    return new TwinFile(
        model, site, new TwinHistory(List.of(), new TreeMap<>(Map.of(Long.MIN_VALUE, twin))));
  }

  /** The latest state, as a new tree. */
  public Saved latest() {
    return Cbor.read(Cbor.write(history.checkpoints().lastEntry().getValue()));
  }

  public static TwinFile read(Path path) {
    String name = TextFile.name(path);
    try (DataInputStream in = new DataInputStream(TextFile.bytes(path))) {
      String first = new String(in.readNBytes(MARK.length() + 2), StandardCharsets.US_ASCII);
      if (!first.startsWith(MARK)) {
        throw new BadInputException(
            name + " is no twin's file; make one with 'gemel learn MODEL LOG --save FILE'");
      } else if (first.equals(MARK + VERSION + "\r")) {
        throw new ZipException("its line ends were converted");
      } else if (!first.equals(MARK + VERSION + "\n")) {
        throw new BadInputException(
            name
                + " has the format "
                + first.substring(MARK.length()).strip()
                + ", which this Gemel does not know; use the Gemel that wrote it, or a later one");
      }
      Saved names = Cbor.read(inflated(block(in)));
      NavigableMap<Long, Saved> checkpoints = new TreeMap<>();
      for (long time : names.wholes("times")) {
        checkpoints.put(time, Migrations.upgrade(Cbor.read(inflated(block(in)))).part("twin"));
      }
      List<byte[]> blocks = new ArrayList<>();
      for (byte[] block = block(in); block.length > 0; block = block(in)) {
        inflated(block);
        blocks.add(block);
      }
      return new TwinFile(
          names.text("model"),
          names.text("site"),
          new TwinHistory(() -> blocks.stream().flatMap(TwinFile::events).iterator(), checkpoints));
    } catch (EOFException | ZipException | DamagedStateException e) {
      throw new BadInputException(
          name + " is cut short or damaged; copy it again, as binary, or learn it again");
    } catch (IOException e) {
      throw TextFile.unusable(path, e);
    }
  }

  /** Replaces the file only once the new one is whole. */
  public void write(Path path) {
    Path draft = path.resolveSibling(path.getFileName() + ".part");
    try {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
        write(out);
      }
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw TextFile.unusable(path, e);
    }
  }

  public byte[] bytes() {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    try {
      write(all);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return all.toByteArray();
  }

  private void write(OutputStream bytes) throws IOException {
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeBytes(MARK + VERSION + "\n");
    put(
        Cbor.write(
            new Saved()
                .put("model", model)
                .put("site", site)
                .put(
                    "times",
                    history.checkpoints().keySet().stream().mapToLong(time -> time).toArray())),
        out);
    for (Saved twin : history.checkpoints().values()) {
      put(Cbor.write(Migrations.stamp(new Saved().put("twin", twin))), out);
    }
    for (Iterator<Event> events = history.log().iterator(); events.hasNext(); ) {
      List<Event> block = new ArrayList<>();
      while (events.hasNext() && block.size() < EVENTS_PER_BLOCK) {
        block.add(events.next());
      }
      put(EventCodec.encode(block.stream()), out);
    }
    out.writeInt(0);
  }

  private static void put(byte[] block, DataOutputStream out) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream zlib = new DeflaterOutputStream(packed)) {
      zlib.write(block);
    }
    out.writeInt(packed.size());
    packed.writeTo(out);
  }

  private static byte[] block(DataInputStream in) throws IOException {
    int length = in.readInt();
    byte[] block = in.readNBytes(Math.max(0, length));
    if (block.length != length) {
      throw new EOFException();
    }
    return block;
  }

  private static byte[] inflated(byte[] block) throws IOException {
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(block))) {
      byte[] bytes = in.readNBytes(MAX_BLOCK);
      if (in.read() >= 0) {
        throw new ZipException();
      }
      return bytes;
    }
  }

  private static Stream<Event> events(byte[] block) {
    try {
      return EventCodec.decode(inflated(block)).stream();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
