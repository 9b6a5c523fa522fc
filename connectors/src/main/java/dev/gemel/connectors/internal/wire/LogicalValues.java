package dev.gemel.connectors.internal.wire;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/**
 * The text of a number or of bytes that a schema says to be a time, a date, a duration or a
 * decimal.
 */
public final class LogicalValues {
  private static final int MAX_DECIMAL = 40;

  private LogicalValues() {}

  /** {@code type} is a logical type of Avro, or a schema's name in Kafka Connect. */
  public static String ofWhole(String type, long number) {
    try {
      return switch (type) {
        case "timestamp-millis", "org.apache.kafka.connect.data.Timestamp" ->
            time(number, ChronoUnit.MILLIS, false);
        case "timestamp-micros" -> time(number, ChronoUnit.MICROS, false);
        case "timestamp-nanos" -> time(number, ChronoUnit.NANOS, false);
        // Debezium's three are wall-clock times, counted as if their zone were UTC.
        case "local-timestamp-millis", "io.debezium.time.Timestamp" ->
            time(number, ChronoUnit.MILLIS, true);
        case "local-timestamp-micros", "io.debezium.time.MicroTimestamp" ->
            time(number, ChronoUnit.MICROS, true);
        case "local-timestamp-nanos", "io.debezium.time.NanoTimestamp" ->
            time(number, ChronoUnit.NANOS, true);
        case "date", "io.debezium.time.Date", "org.apache.kafka.connect.data.Date" ->
            LocalDate.ofEpochDay(number).toString();
        case "time-seconds" -> length(number, ChronoUnit.SECONDS);
        case "time-millis", "io.debezium.time.Time", "org.apache.kafka.connect.data.Time" ->
            length(number, ChronoUnit.MILLIS);
        case "time-micros", "io.debezium.time.MicroTime", "io.debezium.time.MicroDuration" ->
            length(number, ChronoUnit.MICROS);
        case "time-nanos", "io.debezium.time.NanoTime" -> length(number, ChronoUnit.NANOS);
        default -> Long.toString(number);
      };
    } catch (DateTimeException | ArithmeticException e) {
      return Long.toString(number);
    }
  }

  /** The bytes are the unscaled value in two's complement, big-endian. */
  public static String ofDecimal(byte[] unscaled, int scale) {
    return unscaled.length == 0
            || unscaled.length > MAX_DECIMAL
            || Math.abs((long) scale) > MAX_DECIMAL
        ? ""
        : new BigDecimal(new BigInteger(unscaled), scale).toPlainString();
  }

  /** Like 08:05:00.25, which reads as a time of day and as a duration. */
  private static String length(long number, ChronoUnit unit) {
    Duration length = Duration.of(number, unit).abs();
    return String.format(
            Locale.ROOT,
            "%s%02d:%02d:%02d.%09d",
            number < 0 ? "-" : "",
            length.toHours(),
            length.toMinutesPart(),
            length.toSecondsPart(),
            length.toNanosPart())
        .replaceFirst("\\.?0*$", "");
  }

  private static String time(long number, ChronoUnit unit, boolean local) {
    String utc = Instant.EPOCH.plus(number, unit).toString();
    return local ? utc.substring(0, utc.length() - 1) : utc;
  }
}
