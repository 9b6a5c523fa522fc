package dev.gemel.connectors.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.internal.live.Instance;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class ClusterTest {
  private static final String SECRET = "Tr0ub4dor-kq93x";
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"twin\""
          + " password=\"%s\"";

  @TempDir Path folder;
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  private Cluster cluster(String brokers, String settings) throws IOException {
    return Cluster.of(
        brokers, Files.writeString(folder.resolve("client.properties"), settings), warnings::add);
  }

  @Test
  void aTwinRunsOverSaslAndTls() throws Exception {
    String store = folder.resolve("broker.p12").toString();
    assertThat(
            new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                    "-genkeypair",
                    "-keyalg",
                    "EC",
                    "-dname",
                    "CN=localhost",
                    "-ext",
                    "san=ip:127.0.0.1",
                    "-keystore",
                    store,
                    "-storepass",
                    SECRET)
                .start()
                .waitFor())
        .isZero();
    Map<String, String> secured =
        Map.of(
            "listener.security.protocol.map",
            "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
            LOGIN.formatted(SECRET) + " user_twin=\"" + SECRET + "\";",
            "ssl.keystore.location",
            store,
            "ssl.keystore.password",
            SECRET,
            "ssl.truststore.location",
            store,
            "ssl.truststore.password",
            SECRET);
    String settings =
        "\uFEFF"
            + String.join(
                "\r\n",
                "security.protocol = SASL_SSL ",
                "sasl.mechanism=PLAIN",
                "group.id=mine",
                "ssl.truststore.location=" + store,
                "ssl.truststore.password=" + SECRET,
                "sasl.jaas.config=" + LOGIN + ";");
    try (EmbeddedKafka kafka = new EmbeddedKafka(folder, 0, secured)) {
      Cluster wrong = cluster(kafka.address(), settings.replace("%s", "not-" + SECRET));
      assertThatThrownBy(() -> wrong.ensure(List.of(new Topic(wrong, "t"))))
          .hasMessageContaining("Authentication failed", "--kafka-config")
          .hasMessageNotContaining("kq93x")
          .hasNoCause();

      Cluster cluster = cluster(kafka.address(), settings.replace("%s", SECRET));
      ServingPlan plan =
          new ServingPlan(
              ModelFile.read(Path.of("../examples/desk.yaml"), warnings::add),
              new Topic(cluster, "t"));
      try (ServedModels served =
          new ServedModels(
              List.of(plan),
              new Instance(cluster, "gemel", "test", "127.0.0.1:1", 1, 1, 1, warnings::add))) {
        served.awaitRunning(Duration.ofMinutes(2));
        LiveModel desk = served.models().get("desk");
        desk.submit("", List.of("{\"time\": 1700000000, \"type\": \"arrive\", \"entity\": \"a\"}"));
        assertThat(desk.catchUp()).isEmpty();
        assertThat(
                ((LiveModel.Local) desk.find(""))
                    .state()
                    .orElseThrow()
                    .twin()
                    .intake()
                    .counts()
                    .accepted())
            .isEqualTo(1);
      }
    }
    assertThat(warnings)
        .anyMatch(warning -> warning.contains("group.id is Gemel's to set"))
        .noneMatch(warning -> warning.contains("kq93x"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sasl.jaas.config=a.LoginModule required username=twin password=x SECRET;",
        "sasl.jaas.config=a.LoginModule SECRET;",
        "sasl.jaas.config=SECRET required;",
        "sasl.jaas.config=a.LoginModule required\npassword=SECRET;",
        "sasl.jaas.config=a.LoginModule required\nSECRET",
        "ssl.key.password=\\uSECRET"
      })
  void aSettingThatCannotBeReadIsRefusedWithoutItsSecret(String setting) {
    assertThatThrownBy(
            () ->
                cluster(
                        "127.0.0.1:1",
                        "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\n"
                            + setting.replace("SECRET", SECRET))
                    .admin()
                    .close())
        .isInstanceOf(BadInputException.class)
        .hasMessageNotContainingAny("Tr0ub4dor", "kq93x")
        .hasNoCause();
  }
}
