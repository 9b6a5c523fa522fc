package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The jar between Mosquitto and its own broker, with each killed while messages are under way. */
@Timeout(400)
class MqttIT {
  private static final int MESSAGES = 900;

  @TempDir Path folder;
  private int port;

  @Test
  void killsLoseNothingAndDoubleNothing() throws Exception {
    Optional<Path> program =
        Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":", -1))
            .map(each -> Path.of(each, "mosquitto"))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(program.isPresent(), "skipped: Mosquitto is not installed");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    // Mosquitto keeps its promises over a kill only if it saves each change.
    Path config =
        Files.writeString(
            folder.resolve("mosquitto.conf"),
            "listener "
                + port
                + " 127.0.0.1\nallow_anonymous true\nuser "
                + System.getProperty("user.name")
                + "\npersistence true\npersistence_location "
                + folder
                + "/\nautosave_on_changes true\nautosave_interval 1\nmax_queued_messages 0\n");
    ProcessBuilder mosquitto =
        new ProcessBuilder(program.get().toString(), "-c", config.toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    Path model =
        Files.writeString(
            folder.resolve("line.yaml"),
            "version: 1\n"
                + "name: line\n"
                + "forecasts: none\n"
                + "log: {station: topic.2}\n"
                + "sources: {parts: {arrivals: {rate: 1/h}, to: press}}\n"
                + "stations: {press: {servers: 1, service: {constant: 1s}, to: pack}, pack:"
                + " {servers: 1, service: {constant: 1s}}}");
    Object[] options = {
      model,
      "--data",
      folder.resolve("data"),
      "--kafka-port",
      0,
      "--mqtt",
      "tcp://127.0.0.1:" + port,
      "--mqtt-topic",
      "plant/+/events"
    };
    Process broker = mosquitto.start();
    try {
      try (Served served = new Served(options)) {
        served.await("/api/twins/line", twin -> twin.path("behind").isNull());
        publish(0, MESSAGES / 3);
        served.kill();
      }
      publish(MESSAGES / 3, MESSAGES / 2);
      try (Served served = new Served(options)) {
        publish(MESSAGES / 2, 2 * MESSAGES / 3);
        broker.destroyForcibly().waitFor();
        served.await("/api/twins/line", twin -> twin.path("behind").asText().contains("MQTT"));
        broker = mosquitto.start();
        publish(2 * MESSAGES / 3, MESSAGES);
        served.awaitAccepted("line", MESSAGES);
        JsonNode twin = served.call("/api/twins/line", null);
        assertThat(twin.at("/events/rejected").asInt()).isZero();
        assertThat(twin.at("/state/press/waiting").asInt()).isEqualTo(MESSAGES);

        String draft =
            Run.of(
                    "init",
                    "--kafka",
                    served.kafka,
                    "--topic",
                    "line.events",
                    "--map",
                    "station=topic.2",
                    "--json")
                .json()
                .get("model")
                .asText();
        assertThat(draft).contains("press:", "station: topic.2");
      }
    } finally {
      broker.destroyForcibly().waitFor();
    }
  }

  private void publish(int from, int to) {
    Mqtt3BlockingClient client =
        Mqtt3Client.builder()
            .serverHost("127.0.0.1")
            .serverPort(port)
            .automaticReconnectWithDefaultConfig()
            .buildBlocking();
    client.connect();
    for (int i = from; i < to; i++) {
      String event =
          "{\"time\": "
              + (1_700_000_000 + i)
              + ", \"type\": \"arrive\", \"entity\": \"p"
              + i
              + "\"}";
      client
          .publishWith()
          .topic("plant/press/events")
          .qos(MqttQos.AT_LEAST_ONCE)
          .payload(event.getBytes(StandardCharsets.UTF_8))
          .send();
    }
    client.disconnect();
  }
}
