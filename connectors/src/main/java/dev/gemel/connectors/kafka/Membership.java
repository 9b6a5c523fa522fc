package dev.gemel.connectors.kafka;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberToRemove;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;

/** The members of a consumer group. */
public final class Membership {
  private Membership() {}

  /**
   * Takes out what a crash has left of this instance. Its group then deals the work anew at once,
   * under the settings of today, and does not wait for the old member to time out.
   */
  public static void dropFormerSelf(Cluster cluster, String group, String instance) {
    try (Admin admin = cluster.admin()) {
      List<MemberToRemove> former =
          requireNonNull(admin.describeConsumerGroups(List.of(group)).all().get().get(group))
              .members()
              .stream()
              .flatMap(member -> member.groupInstanceId().stream())
              .filter(id -> id.startsWith(instance))
              .map(MemberToRemove::new)
              .toList();
      if (!former.isEmpty()) {
        admin
            .removeMembersFromConsumerGroup(
                group, new RemoveMembersFromConsumerGroupOptions(former))
            .all()
            .get();
      }
    } catch (ExecutionException e) {
      // There is no such group yet, or the member has just timed out. Joining will tell of anything
      // worse.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
