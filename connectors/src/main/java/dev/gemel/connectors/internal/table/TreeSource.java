package dev.gemel.connectors.internal.table;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.twin.model.BadInputException;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The rows of a binary file that holds one record after another. A record's number is its line. */
final class TreeSource implements RowSource {
  /** Gives null at the end. */
  @FunctionalInterface
  interface Trees {
    @Nullable JsonNode next() throws IOException;
  }

  private final Trees trees;
  private final Closeable file;
  private final RecordParser records;
  private final String damaged;
  private final Deque<Row> pending = new ArrayDeque<>();
  private long number;

  /** {@code damaged} is what to say if a record cannot be read. */
  TreeSource(Trees trees, Closeable file, RecordParser records, String damaged) {
    this.trees = trees;
    this.file = file;
    this.records = records;
    this.damaged = damaged;
  }

  @Override
  public @Nullable Row next() {
    while (pending.isEmpty()) {
      JsonNode tree;
      try {
        tree = trees.next();
      } catch (IOException | RuntimeException | LinkageError e) {
        throw new BadInputException(damaged);
      }
      if (tree == null) {
        return null;
      }
      number++;
      records.decodeTree(tree).forEach(row -> pending.add(row.at(number)));
    }
    return pending.remove();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
