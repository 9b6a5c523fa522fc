package dev.gemel.connectors.internal.table;

import blue.strategic.parquet.Hydrator;
import blue.strategic.parquet.ParquetReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.wire.LogicalValues;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/** Reads a Parquet file's columns of single values. Columns of lists are passed over. */
final class ParquetFile implements Hydrator<ObjectNode, ObjectNode, ColumnDescriptor> {
  private static final long JULIAN_EPOCH = 2_440_588;

  private ParquetFile() {}

  static boolean recognises(byte[] head) {
    return Arrays.equals(head, "PAR1".getBytes(StandardCharsets.US_ASCII));
  }

  /** The format has its index at the end, so a pipe or a packed file is copied first. */
  static RowSource open(InputStream bytes, String name, RecordParser records) throws IOException {
    String damaged =
        name
            + ": this Parquet file is damaged, or has lists or a codec that cannot be read here;"
            + " write it again with plain columns and snappy, or as CSV";
    Path copy = Files.createTempFile("gemel", ".parquet");
    try (bytes) {
      Files.copy(bytes, copy, StandardCopyOption.REPLACE_EXISTING);
      MessageType schema = ParquetReader.readMetadata(copy.toFile()).getFileMetaData().getSchema();
      Stream<ObjectNode> rows =
          ParquetReader.streamContent(
              copy.toFile(), new ParquetFile(), path -> single(schema.getColumnDescription(path)));
      Iterator<ObjectNode> each = rows.iterator();
      return new TreeSource(
          () -> each.hasNext() ? each.next() : null,
          () -> {
            rows.close();
            Files.delete(copy);
          },
          records,
          damaged);
    } catch (IOException | RuntimeException e) {
      Files.delete(copy);
      throw new BadInputException(damaged);
    }
  }

  private static @Nullable ColumnDescriptor single(ColumnDescriptor column) {
    return column.getMaxRepetitionLevel() == 0 ? column : null;
  }

  @Override
  public ObjectNode start() {
    return JsonTrees.NODES.objectNode();
  }

  @Override
  public ObjectNode add(ObjectNode row, ColumnDescriptor column, @Nullable Object value) {
    return row.put(
        String.join(".", column.getPath()),
        value == null ? "" : text(column.getPrimitiveType(), value));
  }

  @Override
  public ObjectNode finish(ObjectNode row) {
    return row;
  }

  private static String text(PrimitiveType type, Object value) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (value instanceof Long || value instanceof Integer) {
      long number = ((Number) value).longValue();
      if (meaning instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation time) {
        return LogicalValues.ofWhole(
            (time.isAdjustedToUTC() ? "" : "local-")
                + "timestamp-"
                + time.getUnit().name().toLowerCase(Locale.ROOT),
            number);
      } else if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
        return LogicalValues.ofDecimal(
            BigInteger.valueOf(number).toByteArray(), decimal.getScale());
      }
      return LogicalValues.ofWhole(
          meaning instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation ? "date" : "", number);
    }
    byte[] bytes =
        value instanceof Binary binary
            ? binary.getBytes()
            : value instanceof byte[] plain ? plain : null;
    if (bytes != null && type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96) {
      // The older timestamps of Spark and Hive: nanoseconds of the day, and a Julian day.
      ByteBuffer parts = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      return LogicalValues.ofWhole(
          "timestamp-micros",
          parts.getLong() / 1000 + (parts.getInt() - JULIAN_EPOCH) * 86_400_000_000L);
    } else if (bytes != null
        && meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      return LogicalValues.ofDecimal(bytes, decimal.getScale());
    }
    return bytes == null ? value.toString() : new String(bytes, StandardCharsets.UTF_8);
  }
}
