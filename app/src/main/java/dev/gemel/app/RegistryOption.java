package dev.gemel.app;

import dev.gemel.connectors.internal.wire.RegistryClient;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of the commands that read records behind a schema registry. */
final class RegistryOption {
  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      description =
          "For Avro, Protobuf or JSON in Confluent's wire format. Its login goes in"
              + " --kafka-config.")
  private @Nullable String url;

  /** One that {@code waits} does so for as long as the registry is away. */
  @Nullable RegistryClient client(ClientOptions client, boolean waits, Output output) {
    Map<String, Object> settings = new HashMap<>(client.settings(output));
    String address = url != null ? url : (String) settings.get("schema.registry.url");
    return address == null ? null : new RegistryClient(address, settings, waits, output::warn);
  }
}
