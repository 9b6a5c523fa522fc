package dev.gemel.connectors.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class ReplicaWarningTest {
  @Test
  void fewReplicasAreNamedOnceThereAreBrokersForThree(@TempDir Path folder) throws Exception {
    try (Brokers kafka = new Brokers(folder);
        Admin admin = kafka.cluster.admin()) {
      admin.createTopics(List.of(new NewTopic("lone", 1, (short) 1))).all().get();
      kafka.start(2);
      assertThat(kafka.cluster.replicaWarning("lone")).isEmpty();

      kafka.start(3);
      admin.createTopics(List.of(new NewTopic("safe", 1, (short) 3))).all().get();
      // Any broker may answer, and one that has not heard of the third yet says nothing.
      String warning = "";
      while (warning.isEmpty()) {
        Thread.sleep(100);
        warning = kafka.cluster.replicaWarning("lone").orElse("");
      }
      assertThat(warning).contains("lone has 1 replica on a cluster of 3 brokers");
      assertThat(kafka.cluster.replicaWarning("safe")).isEmpty();
    }
  }
}
