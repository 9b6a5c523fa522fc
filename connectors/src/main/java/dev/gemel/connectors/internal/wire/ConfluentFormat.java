package dev.gemel.connectors.internal.wire;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.twin.model.BadInputException;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decodes values in Confluent's wire format: a zero byte and a schema's id before the data, or the
 * schema's GUID in a header. It keeps the schemas that it has fetched. Not thread-safe.
 */
public final class ConfluentFormat {
  public static final String HEADER = "__value_schema_id";

  private static final int PREFIX = 5;
  private static final int GUID_PREFIX = 17;
  private static final int MAX_SCHEMAS = 1000;
  private static final int MAX_REFERENCES = 100;
  private static final long RETRY_NANOS = 10_000_000_000L;

  /** Takes a value, and where its data begin. */
  @FunctionalInterface
  private interface Codec {
    JsonNode decode(byte[] value, int from);
  }

  /** A schema that is not there may be registered later. */
  private record Fetched(Codec codec, boolean usable, long at) {}

  private final @Nullable RegistryClient registry;
  private final Function<byte[], JsonNode> json;
  private final Map<String, Fetched> schemas = new HashMap<>();

  /** Without a registry it reads JSON alone, which needs no schema. */
  public ConfluentFormat(@Nullable RegistryClient registry, Function<byte[], JsonNode> json) {
    this.registry = registry;
    this.json = json;
  }

  /** Text in UTF-16 or UTF-32 may begin with a zero too, but has more of them in fixed places. */
  public static boolean recognises(byte[] value, byte @Nullable [] header) {
    if (header != null || value.length <= PREFIX || value[0] != 0) {
      return header != null;
    }
    boolean wide = value[1] != 0 && value[2] == 0 && value[4] == 0;
    boolean wider =
        value[1] == 0
            && value[2] == (byte) 0xFE
            && value[3] == (byte) 0xFF
            && value[4] == 0
            && value[5] == 0;
    return !wide && !wider;
  }

  public JsonNode decode(byte[] value, byte @Nullable [] header) {
    byte[] id = header == null ? value : header;
    boolean guid = id.length >= GUID_PREFIX && id[0] == 1;
    if (id.length < PREFIX || (!guid && id[0] != 0)) {
      throw new BadInputException(
          "the header " + HEADER + " holds no schema's id; check the producer");
    }
    ByteBuffer numbers = ByteBuffer.wrap(id);
    String path =
        guid
            ? "guids/" + new UUID(numbers.getLong(1), numbers.getLong(9))
            : "ids/" + Integer.toUnsignedString(numbers.getInt(1));
    Codec codec = registry == null ? this::unregistered : codec(registry, path);
    if (header == null) {
      return codec.decode(value, PREFIX);
    }
    // Protobuf's message indexes follow the id in the header.
    int from = guid ? GUID_PREFIX : PREFIX;
    return codec.decode(
        ByteBuffer.allocate(id.length + value.length).put(id).put(value).array(), from);
  }

  private JsonNode unregistered(byte[] value, int from) {
    try {
      return json(value, from);
    } catch (BadInputException e) {
      throw new BadInputException(
          "the value names a schema, as Avro and Protobuf do; give --schema-registry");
    }
  }

  private JsonNode json(byte[] value, int from) {
    return json.apply(Arrays.copyOfRange(value, from, value.length));
  }

  private Codec codec(RegistryClient client, String path) {
    Fetched known = schemas.get(path);
    if (known == null || (!known.usable && System.nanoTime() - known.at > RETRY_NANOS)) {
      try {
        known = new Fetched(compile(client, fetch(client, "/schemas/" + path)), true, 0);
      } catch (BadInputException e) {
        known =
            new Fetched(
                (value, from) -> {
                  throw e;
                },
                false,
                System.nanoTime());
      }
      if (schemas.size() >= MAX_SCHEMAS) {
        schemas.clear();
      }
      schemas.put(path, known);
    }
    return known.codec;
  }

  private Codec compile(RegistryClient client, JsonNode schema) {
    String type = schema.path("schemaType").asText("AVRO");
    if (type.equals("JSON")) {
      return this::json;
    }
    Map<String, String> texts = new LinkedHashMap<>();
    gather(client, schema, texts, new HashSet<>());
    texts.put("its schema", schema.path("schema").asText());
    if (type.equals("PROTOBUF")) {
      List<ProtoSchema> files = new ArrayList<>();
      texts.forEach((name, text) -> files.add(new ProtoSchema(name, text, files)));
      return files.get(files.size() - 1)::decodeIndexed;
    }
    AvroSchema avro = AvroSchema.parse(List.copyOf(texts.values()));
    return (value, from) -> avro.decode(new ByteArrayInputStream(value, from, value.length - from));
  }

  /** Adds the schemas that one refers to, each after those that it needs. */
  private static void gather(
      RegistryClient client, JsonNode schema, Map<String, String> texts, Set<String> seen) {
    for (JsonNode reference : schema.path("references")) {
      String name = reference.path("name").asText();
      if (seen.size() > MAX_REFERENCES) {
        throw new BadInputException(
            "the schema refers to over " + MAX_REFERENCES + " others, which is the limit");
      } else if (!name.startsWith("google/protobuf/") && seen.add(name)) {
        JsonNode other =
            fetch(
                client,
                "/subjects/"
                    + RegistryClient.escaped(reference.path("subject").asText())
                    + "/versions/"
                    + reference.path("version").asInt());
        gather(client, other, texts, seen);
        texts.put(name, other.path("schema").asText());
      }
    }
  }

  private static JsonNode fetch(RegistryClient client, String path) {
    return client
        .get(path)
        .orElseThrow(
            () ->
                new BadInputException(
                    "the registry has no "
                        + path
                        + "; check that --schema-registry is the producer's"));
  }
}
