package dev.gemel.connectors.internal.kafka;

import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** A file in the data folder that one process holds, until it closes it or dies. */
public final class FolderLock implements AutoCloseable {
  /** Closing a second channel to a file would give up this process's lock on it. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel channel;

  private FolderLock(Path path, FileChannel channel) {
    this.path = path;
    this.channel = channel;
  }

  /** Empty if another has it. */
  static Optional<FolderLock> take(Path folder, String name) {
    try {
      Path path = Files.createDirectories(folder).toRealPath().resolve(name);
      if (!HELD.add(path)) {
        return Optional.empty();
      }
      FolderLock lock = new FolderLock(path, open(path));
      if (lock.channel.tryLock() == null) {
        lock.close();
        return Optional.empty();
      }
      return Optional.of(lock);
    } catch (IOException e) {
      throw new BadInputException(
          folder
              + ": cannot keep data here ("
              + e.getClass().getSimpleName()
              + "); name a folder that you can write to");
    }
  }

  /** Locks the first free instance id in the folder, so a restart gets the same one. */
  public static FolderLock identity(Path folder) {
    return IntStream.iterate(1, number -> number + 1)
        .mapToObj(number -> take(folder, "instance-" + number))
        .flatMap(Optional::stream)
        .findFirst()
        .orElseThrow();
  }

  /** A random name that the file keeps for good. */
  public String name() {
    try {
      byte[] fresh = UUID.randomUUID().toString().getBytes(StandardCharsets.US_ASCII);
      if (channel.size() != fresh.length) {
        channel.truncate(0).write(ByteBuffer.wrap(fresh), 0);
      }
      channel.read(ByteBuffer.wrap(fresh), 0);
      return UUID.nameUUIDFromBytes(fresh).toString();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot use " + path + ": " + e.getMessage(), e);
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      HELD.remove(path);
    }
  }

  private static FileChannel open(Path path) throws IOException {
    try {
      return FileChannel.open(
          path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    } catch (IOException e) {
      HELD.remove(path);
      throw e;
    }
  }
}
