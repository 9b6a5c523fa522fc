package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.wire.LogicalValues;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/** The values of a Parquet file as the text of cells, by their logical types. */
final class ParquetValues {
  private static final long JULIAN_EPOCH = 2_440_588;

  /** In the order of Arrow's {@code TimeUnit}. */
  private static final List<String> ARROW_UNITS = List.of("seconds", "millis", "micros", "nanos");

  private final Map<String, String> durationUnits = new HashMap<>();

  /**
   * Parquet has no type for durations. pandas and Polars write them as bare numbers, and their unit
   * in Arrow's schema among the metadata.
   */
  ParquetValues(Map<String, String> metadata) {
    String encoded = metadata.get("ARROW:schema");
    if (encoded == null) {
      return;
    }
    ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(encoded));
    // The message follows its length, which newer writers put after a marker of -1.
    bytes.position(bytes.getInt(0) == -1 ? 8 : 4);
    Schema schema = (Schema) Message.getRootAsMessage(bytes).header(new Schema());
    for (int i = 0; i < schema.fieldsLength(); i++) {
      Field field = schema.fields(i);
      if (field.typeType() == Type.Duration) {
        durationUnits.put(
            field.name(), ARROW_UNITS.get(((Duration) field.type(new Duration())).unit()));
      }
    }
  }

  String text(String column, Group row, int field) {
    PrimitiveType type = row.getType().getType(field).asPrimitiveType();
    return switch (type.getPrimitiveTypeName()) {
      case BOOLEAN, FLOAT, DOUBLE -> row.getValueToString(field, 0);
      case INT32 -> {
        int number = row.getInteger(field, 0);
        String text = ofWhole(column, type, number);
        yield text != null ? text : type.stringifier().stringify(number);
      }
      case INT64 -> {
        long number = row.getLong(field, 0);
        String text = ofWhole(column, type, number);
        yield text != null ? text : type.stringifier().stringify(number);
      }
      case INT96 -> {
        // The timestamps of Spark and Hive: nanoseconds of the day, and a Julian day.
        ByteBuffer parts = littleEndian(row.getInt96(field, 0));
        yield LogicalValues.ofWhole(
            "timestamp-micros",
            parts.getLong() / 1000 + (parts.getInt() - JULIAN_EPOCH) * 86_400_000_000L);
      }
      case BINARY, FIXED_LEN_BYTE_ARRAY -> ofBytes(type, row.getBinary(field, 0));
    };
  }

  /** Null for a plain number, signed or not. */
  private @Nullable String ofWhole(String column, PrimitiveType type, long number) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (meaning instanceof TimestampLogicalTypeAnnotation time) {
      return LogicalValues.ofWhole(
          (time.isAdjustedToUTC() ? "" : "local-") + "timestamp-" + word(time.getUnit()), number);
    } else if (meaning instanceof TimeLogicalTypeAnnotation time) {
      return LogicalValues.ofWhole("time-" + word(time.getUnit()), number);
    } else if (meaning instanceof DateLogicalTypeAnnotation) {
      return LogicalValues.ofWhole("date", number);
    } else if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return LogicalValues.ofDecimal(BigInteger.valueOf(number).toByteArray(), decimal.getScale());
    }
    String unit = durationUnits.get(column);
    return unit == null ? null : LogicalValues.ofWhole("time-" + unit, number);
  }

  private static String ofBytes(PrimitiveType type, Binary bytes) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return LogicalValues.ofDecimal(bytes.getBytes(), decimal.getScale());
    } else if (meaning instanceof IntervalLogicalTypeAnnotation) {
      // Months, days and milliseconds. Months have no fixed length, so they are left unread.
      ByteBuffer parts = littleEndian(bytes);
      if (parts.getInt() == 0) {
        return LogicalValues.ofWhole(
            "time-millis", parts.getInt() * 86_400_000L + Integer.toUnsignedLong(parts.getInt()));
      }
    } else if (meaning == null) {
      // Older writers do not mark their strings. Other bytes stay distinct as hexadecimal.
      String text = bytes.toStringUsingUTF8();
      if (text.chars().noneMatch(c -> c == '\uFFFD' || c < ' ')) {
        return text;
      }
    }
    return type.stringifier().stringify(bytes);
  }

  private static ByteBuffer littleEndian(Binary bytes) {
    return ByteBuffer.wrap(bytes.getBytes()).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static String word(LogicalTypeAnnotation.TimeUnit unit) {
    return unit.name().toLowerCase(Locale.ROOT);
  }
}
