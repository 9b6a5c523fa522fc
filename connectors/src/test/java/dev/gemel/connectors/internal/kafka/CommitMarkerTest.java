package dev.gemel.connectors.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Guards the choice of Kafka's version against KAFKA-20734. The embedded broker's partitions are
 * without a leader for a moment after a crash; a second broker makes that moment last.
 */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CommitMarkerTest {
  private static final String TOPIC = "state";

  @TempDir Path folder;

  @Test
  void aCommitReachesAPartitionThatHadNoLeaderAtTheTime() throws Exception {
    String controller = "127.0.0.1:" + EmbeddedKafka.freePort(0);
    String client = "CLIENT://127.0.0.1:";
    int port = EmbeddedKafka.freePort(0);
    try (EmbeddedKafka kafka =
            new EmbeddedKafka(
                folder.resolve("first"),
                port,
                Map.of(
                    "listeners",
                    client + port + ",CONTROLLER://" + controller,
                    "controller.quorum.voters",
                    "1@" + controller));
        Admin admin = new Cluster(kafka.address()).admin();
        var producer =
            new KafkaProducer<>(
                Map.of("bootstrap.servers", kafka.address(), "transactional.id", "twin"),
                new StringSerializer(),
                new StringSerializer())) {
      // While the first broker is alone, so that it coordinates.
      producer.initTransactions();
      KafkaConfig config =
          secondBroker(
              admin.describeCluster().clusterId().get(),
              controller,
              client + EmbeddedKafka.freePort(0));
      KafkaRaftServer second = start(config);
      try {
        admin.createTopics(List.of(new NewTopic(TOPIC, Map.of(0, List.of(2))))).all().get();
        producer.beginTransaction();
        producer.send(new ProducerRecord<>(TOPIC, "learnt")).get();
      } finally {
        stop(second);
      }

      producer.commitTransaction();

      second = start(config);
      try {
        assertThat(committed(kafka)).extracting(ConsumerRecord::value).containsExactly("learnt");
      } finally {
        stop(second);
      }
    }
  }

  private KafkaConfig secondBroker(String cluster, String controller, String listener)
      throws Exception {
    String logs = folder.resolve("second").toString();
    EmbeddedKafka.format(logs, 2, cluster);
    Properties settings = new Properties();
    settings.put("process.roles", "broker");
    settings.put("node.id", "2");
    settings.put("log.dirs", logs);
    settings.put("listeners", listener);
    settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("inter.broker.listener.name", "CLIENT");
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("controller.quorum.voters", "1@" + controller);
    settings.put("broker.heartbeat.interval.ms", "500");
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20));
    return KafkaConfig.fromProps(settings, false);
  }

  private static Iterable<ConsumerRecord<String, String>> committed(EmbeddedKafka kafka) {
    try (var consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", kafka.address(), "isolation.level", "read_committed"),
            new StringDeserializer(),
            new StringDeserializer())) {
      TopicPartition partition = new TopicPartition(TOPIC, 0);
      consumer.assign(List.of(partition));
      consumer.seek(partition, 0);
      return consumer.poll(Duration.ofSeconds(30));
    }
  }

  private static KafkaRaftServer start(KafkaConfig config) {
    KafkaRaftServer server = new KafkaRaftServer(config, Time.SYSTEM);
    server.startup();
    return server;
  }

  private static void stop(KafkaRaftServer server) {
    server.shutdown();
    server.awaitShutdown();
  }
}
