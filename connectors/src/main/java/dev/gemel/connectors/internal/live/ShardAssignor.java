package dev.gemel.connectors.internal.live;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.streams.processor.assignment.ApplicationState;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsAssignment;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsState;
import org.apache.kafka.streams.processor.assignment.TaskAssignor;
import org.apache.kafka.streams.processor.assignment.TaskInfo;

/**
 * Assigns a model's shards round-robin. Each model starts at a different instance, so that models
 * with one twin are spread too. State is small, so tasks move without warm-up replicas.
 *
 * <p>One instance reads all partitions of the events. If two read a backlog at different speeds,
 * the merge would have to buffer the difference.
 */
public final class ShardAssignor implements TaskAssignor {
  /** The setting that gives the model's place among those served, in order of name. */
  static final String RANK = "gemel.rank";

  private int rank;

  @Override
  public void configure(Map<String, ?> settings) {
    rank = Integer.parseInt(String.valueOf(settings.get(RANK)));
  }

  @Override
  public TaskAssignment assign(ApplicationState application) {
    Map<ClientRole, List<KafkaStreamsAssignment>> clients =
        application.kafkaStreamsStates(false).values().stream()
            .sorted(Comparator.comparing(ShardAssignor::address))
            .collect(
                Collectors.groupingBy(
                    client -> ClientRole.of(address(client)),
                    Collectors.mapping(
                        client -> KafkaStreamsAssignment.of(client.processId(), new HashSet<>()),
                        Collectors.toList())));
    for (TaskInfo task : application.allTasks().values()) {
      boolean ofTwins = task.stateStoreNames().contains(ShardProcessor.STORE);
      List<KafkaStreamsAssignment> able =
          clients.get(ofTwins ? ClientRole.TWINS : ClientRole.READER);
      // If there is none, it is about to join, and the task waits for that.
      if (able != null) {
        int turn = ofTwins ? task.id().partition() : 0;
        able.get((rank + turn) % able.size())
            .assignTask(
                new KafkaStreamsAssignment.AssignedTask(
                    task.id(), KafkaStreamsAssignment.AssignedTask.Type.ACTIVE));
      }
    }
    return new TaskAssignment(clients.values().stream().flatMap(List::stream).toList());
  }

  private static String address(KafkaStreamsState client) {
    return client.hostInfo().map(host -> host.host() + ":" + host.port()).orElse("");
  }
}
