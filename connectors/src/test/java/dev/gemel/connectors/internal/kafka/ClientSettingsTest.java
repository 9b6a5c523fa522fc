package dev.gemel.connectors.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientSettingsTest {
  @TempDir Path folder;

  @Test
  void theFileWinsUnlessExactlyOnceForbidsIt() throws IOException {
    List<String> warnings = new ArrayList<>();
    Cluster cluster =
        Cluster.of(
            "127.0.0.1:1",
            Files.writeString(
                folder.resolve("client"),
"""
bootstrap.servers=SASL_SSL://127.0.0.1:2
acks=all
isolation.level=read_uncommitted
producer.compression.type=gzip
"""),
            warnings::add);
    assertThat(cluster.settings("producer"))
        .containsEntry("bootstrap.servers", "127.0.0.1:2")
        .containsEntry("compression.type", "gzip")
        .doesNotContainKey("isolation.level");
    assertThat(warnings)
        .hasSize(2)
        .anyMatch(text -> text.contains("isolation.level") && text.contains("exactly-once"));
  }

  @Test
  void secretsAreMaskedAndNamesAreNot() {
    Secrets secrets =
        new Secrets(
            Map.of(
                "sasl.jaas.config",
                "software.amazon.msk.auth.iam.IAMLoginModule required password=\"kafka 9.x\";",
                "ssl.key.password",
                "ssl"));
    assertThat(
            secrets.masked(
                "No LoginModule found for software.amazon.msk.auth.iam.IAMLoginModule, see"
                    + " ssl.key.password in org.apache.kafka.X: 'kafka' ssl"))
        .isEqualTo(
            "No LoginModule found for software.amazon.msk.auth.iam.IAMLoginModule, see"
                + " ssl.key.password in org.apache.kafka.X: '***' ***");
  }

  @Test
  void aFolderWithoutRoomTakesNothing() {
    assertThatThrownBy(
            () ->
                Cluster.embedded("127.0.0.1:1", folder.resolve("no such disk"), Map.of())
                    .requireRoom())
        .isInstanceOf(BrokerException.class)
        .hasMessageContaining("is full");
    Cluster.embedded("127.0.0.1:1", folder, Map.of()).requireRoom();
  }
}
