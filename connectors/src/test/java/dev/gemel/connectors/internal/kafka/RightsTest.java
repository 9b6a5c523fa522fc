package dev.gemel.connectors.internal.kafka;

import static org.apache.kafka.common.acl.AclOperation.ALL;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.apache.kafka.common.resource.ResourceType.GROUP;
import static org.apache.kafka.common.resource.ResourceType.TOPIC;
import static org.apache.kafka.common.resource.ResourceType.TRANSACTIONAL_ID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.internal.live.Instance;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.OutputTopic;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.worker.Worker;
import dev.gemel.connectors.worker.WorkerPool;
import dev.gemel.connectors.worker.Workers;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Runner;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the rights that docs/operations.md lists against a broker that enforces them. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RightsTest {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\""
          + " password=\"%<s-kq93x\"";
  private static final String MODEL =
      "{version: 1, name: %s, sources: {calls: {arrivals: {exponential: {mean: 60s}}}}, stations:"
          + " {agents: {servers: 2, service: {exponential: {mean: 90s}}}}}";
  private static final List<String> RECORDS =
      List.of("{\"time\": 1700000000, \"type\": \"arrive\", \"entity\": \"a\"}", "no event");

  @TempDir static Path folder;
  private static EmbeddedKafka kafka;
  private static Cluster operator;
  private static Cluster limited;
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void startBroker() throws IOException {
    kafka =
        new EmbeddedKafka(
            folder,
            0,
            Map.of(
                "listener.security.protocol.map",
                "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "sasl.mechanism.inter.broker.protocol",
                "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                LOGIN.formatted("operator")
                    + " user_operator=\"operator-kq93x\" user_gemel=\"gemel-kq93x\";",
                "authorizer.class.name",
                "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                // The broker reaches its controller without a login.
                "super.users",
                "User:operator;User:ANONYMOUS"));
    operator = login("operator");
    limited = login("gemel");
  }

  @AfterAll
  static void stopBroker() {
    kafka.close();
  }

  private static Cluster login(String user) throws IOException {
    return Cluster.of(
        kafka.address(),
        Files.writeString(
            folder.resolve(user + ".properties"),
            "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config="
                + LOGIN.formatted(user)
                + ";"),
        warning -> {});
  }

  private static AclBinding right(ResourceType type, String name, AclOperation operation) {
    return new AclBinding(
        new ResourcePattern(
            type,
            name.replace("*", ""),
            name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL),
        new AccessControlEntry("User:gemel", "*", operation, AclPermissionType.ALLOW));
  }

  private static List<AclBinding> listedRights(String name) {
    List<AclBinding> rights = new ArrayList<>();
    Stream.of(READ, WRITE, CREATE).forEach(to -> rights.add(right(TOPIC, name + ".events", to)));
    for (OutputTopic output : OutputTopic.values()) {
      Stream.of(WRITE, CREATE).forEach(to -> rights.add(right(TOPIC, output.topic(name), to)));
    }
    Stream.of(TOPIC, GROUP, TRANSACTIONAL_ID).forEach(of -> rights.add(right(of, "gemel.*", ALL)));
    return rights;
  }

  private static List<AclBinding> listedRightsBut(String name, AclBinding missing) {
    List<AclBinding> rights = listedRights(name);
    assertThat(rights.remove(missing)).isTrue();
    return rights;
  }

  private static void allowOnly(List<AclBinding> rights)
      throws ExecutionException, InterruptedException {
    try (Admin admin = operator.admin()) {
      admin.deleteAcls(List.of(AclBindingFilter.ANY)).all().get();
      admin.createAcls(rights).all().get();
      while (!Set.copyOf(admin.describeAcls(AclBindingFilter.ANY).values().get())
          .equals(Set.copyOf(rights))) {
        Thread.sleep(10);
      }
    }
  }

  private ServedModels serve(String name) {
    ServingPlan plan =
        new ServingPlan(
            ModelFile.parse(MODEL.formatted(name), "model"), new Topic(limited, name + ".events"));
    return new ServedModels(
        List.of(plan),
        new Instance(limited, "gemel", "test", "127.0.0.1:1", 1, 1, 1, warnings::add));
  }

  @Test
  void aTwinThatMayNotPublishStopsAndLosesNothingAndTheListedRightsAreEnough() throws Exception {
    allowOnly(listedRightsBut("desk", right(TOPIC, "desk.rejected", WRITE)));
    try (ServedModels served = serve("desk")) {
      served.models().get("desk").submit("", RECORDS);
      assertThatThrownBy(served::awaitEnd)
          .hasMessageContainingAll("desk.rejected", Cluster.CHECK_RIGHTS);
    }

    allowOnly(listedRights("desk"));
    try (ServedModels served = serve("desk")) {
      assertThat(served.awaitRunning(Duration.ofMinutes(2))).isTrue();
      LiveModel desk = served.models().get("desk");
      assertThat(desk.catchUp()).isEmpty();
      assertThat(((LiveModel.Local) desk.find("")).state().orElseThrow().twin().intake().counts())
          .returns(1L, EventCounts::accepted)
          .returns(1L, EventCounts::rejected)
          .returns(0L, EventCounts::duplicate);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a, TOPIC, a.events, READ, a.events",
    "b, TOPIC, b.events, WRITE, b.events",
    "c, TOPIC, c.scores, CREATE, create c.scores at",
    "d, TOPIC, gemel.*, ALL, gemel.twin.d-",
    "e, GROUP, gemel.*, ALL, group: gemel.twin.e",
    "f, TRANSACTIONAL_ID, gemel.*, ALL, Transactional Id"
  })
  void aMissingRightIsNamed(
      String model, ResourceType type, String name, AclOperation operation, String named)
      throws Exception {
    allowOnly(listedRightsBut(model, right(type, name, operation)));
    assertThatThrownBy(
            () -> {
              try (ServedModels served = serve(model)) {
                served.models().get(model).submit("", RECORDS);
                served.awaitEnd();
              }
            })
        .isInstanceOf(BrokerException.class)
        .hasMessageContainingAll(named, Cluster.CHECK_RIGHTS)
        .hasMessageNotContaining("kq93x");
    assertThat(warnings).noneMatch(warning -> warning.contains("does not answer"));
  }

  @Test
  void theListedRightsAreEnoughForWorkers() throws Exception {
    List<AclBinding> rights = new ArrayList<>(List.of(right(GROUP, "pool-workers", READ)));
    Stream.of(READ, WRITE, CREATE).forEach(to -> rights.add(right(TOPIC, "pool.*", to)));
    allowOnly(rights);
    WorkerPool pool =
        new WorkerPool(kafka.address(), "pool", folder.resolve("gemel.properties"), warning -> {});
    Setup setup = Setup.fromEmpty(ModelFile.parse(MODEL.formatted("desk"), "model"), 600, 0);
    List<Job> jobs = List.of(new Job(Variant.NONE, 1, Trial.Sampling.INDEPENDENT, 0, 3, null));
    try (Worker worker = new Worker(pool, 1, List.of(), note -> {});
        Workers workers = Workers.of(pool, setup)) {
      assertThat(worker.awaitRunning()).isTrue();
      assertThat(workers.run(jobs, () -> {}))
          .usingRecursiveComparison()
          .isEqualTo(Runner.local(setup.simulator(), 1).run(jobs, () -> {}));
    }
  }
}
