package dev.gemel.connectors.internal.kafka;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberToRemove;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/** The members of a consumer group. */
public final class Membership {
  private Membership() {}

  /** How many members a group has; 0 if there is no such group. */
  public static int size(Cluster cluster, String group) {
    try (Admin admin = cluster.admin()) {
      return requireNonNull(admin.describeConsumerGroups(List.of(group)).all().get().get(group))
          .members()
          .size();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof GroupIdNotFoundException) {
        return 0;
      }
      throw cluster.failure(
          "cannot ask " + cluster.brokers() + " about " + group, "check that the broker runs", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw cluster.failure("stopped while asking about " + group, e);
    }
  }

  /**
   * Removes this instance's static members after a crash, so that the group rebalances without
   * waiting for their sessions to time out.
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
      // The group is new, or the member has timed out. Joining reports any other fault.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
