package dev.gemel.connectors.internal.state;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.des.internal.state.Saved;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Saved state as CBOR (RFC 8949). Arrays of numbers are the typed arrays of RFC 8746. */
public final class Cbor {
  private static final int WHOLES = 75;
  private static final int NUMBERS = 82;
  private static final CBORFactory FACTORY = new CBORFactory();

  private Cbor() {}

  public static byte[] write(Saved saved) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (CBORGenerator out = FACTORY.createGenerator(bytes)) {
      write(saved, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public static Saved read(byte[] bytes) {
    try (CBORParser in = FACTORY.createParser(bytes)) {
      in.nextToken();
      return (Saved) read(in);
    } catch (IOException | ClassCastException e) {
      throw new DamagedStateException("the saved state is not a tree in CBOR", e);
    }
  }

  private static void write(Object value, CBORGenerator out) throws IOException {
    if (value instanceof Saved saved) {
      out.writeStartObject();
      for (Map.Entry<String, Object> each : saved.values().entrySet()) {
        out.writeFieldName(each.getKey());
        write(each.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (value instanceof double[] numbers) {
      ByteBuffer packed = ByteBuffer.allocate(Double.BYTES * numbers.length);
      packed.asDoubleBuffer().put(numbers);
      out.writeTag(NUMBERS);
      out.writeBinary(packed.array());
    } else if (value instanceof long[] wholes) {
      ByteBuffer packed = ByteBuffer.allocate(Long.BYTES * wholes.length);
      packed.asLongBuffer().put(wholes);
      out.writeTag(WHOLES);
      out.writeBinary(packed.array());
    } else if (value instanceof byte[] bytes) {
      out.writeBinary(bytes);
    } else if (value instanceof Double number) {
      out.writeNumber(number.doubleValue());
    } else if (value instanceof Long whole) {
      out.writeNumber(whole.longValue());
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else {
      // Half a surrogate pair, as in a reason that was cut short, has no form in UTF-8.
      out.writeString(
          new String(((String) value).getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8));
    }
  }

  private static Object read(CBORParser in) throws IOException {
    JsonToken token = in.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Saved saved = new Saved();
      for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
        in.nextToken();
        saved.set(name, read(in));
      }
      return saved;
    }
    if (token == JsonToken.START_ARRAY) {
      List<Object> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(read(in));
      }
      return items;
    }
    if (token == JsonToken.VALUE_EMBEDDED_OBJECT) {
      return array(in.getCurrentTag(), in.getBinaryValue());
    }
    if (token == JsonToken.VALUE_NUMBER_FLOAT) {
      return in.getDoubleValue();
    }
    if (token == JsonToken.VALUE_NUMBER_INT) {
      return in.getLongValue();
    }
    return token == JsonToken.VALUE_STRING ? in.getText() : in.getBooleanValue();
  }

  private static Object array(int tag, byte[] bytes) {
    if (tag == NUMBERS) {
      double[] numbers = new double[bytes.length / Double.BYTES];
      ByteBuffer.wrap(bytes).asDoubleBuffer().get(numbers);
      return numbers;
    } else if (tag == WHOLES) {
      long[] wholes = new long[bytes.length / Long.BYTES];
      ByteBuffer.wrap(bytes).asLongBuffer().get(wholes);
      return wholes;
    }
    return bytes;
  }
}
