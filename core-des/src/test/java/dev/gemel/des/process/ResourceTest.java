package dev.gemel.des.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("try")
class ResourceTest {
  private final Environment env = new Environment();
  private final List<String> seen = new ArrayList<>();

  @AfterEach
  void close() {
    env.close();
  }

  private void note(String what) {
    seen.add(what + "@" + env.now());
  }

  private void job(double at, String name, ResourceRequest request, double work) {
    env.startAt(at, name, () -> note(request.use(work) ? name : name + " left"));
  }

  @Test
  void jobsFollowShiftsAndStartInOrder() {
    Resource servers = new Resource(env, "servers", 0);
    env.schedule(5, () -> servers.setCapacity(1));
    env.schedule(10, () -> servers.setCapacity(0));
    env.schedule(15, () -> servers.setCapacity(1));
    List.of("a", "b", "c").forEach(name -> job(0, name, servers.request(), 5));
    env.run();
    assertThat(seen).containsExactly("a@10.0", "b@20.0", "c@25.0");
  }

  @ParameterizedTest
  @CsvSource({"finish, 10, 10", "resume, 16, 22", "restart, 20, 30"})
  void whenServersFallTheChosenRuleHolds(String rule, double second, double third) {
    Resource servers = new Resource(env, "servers", 3);
    List.of("a", "b", "c")
        .forEach(
            name ->
                job(
                    0,
                    name,
                    rule.equals("restart") ? servers.request().restarting() : servers.request(),
                    10));
    env.schedule(
        4,
        () -> {
          servers.setCapacity(1);
          if (!rule.equals("finish")) {
            servers.preemptExcess();
          }
        });
    env.run();
    assertThat(seen).containsExactly("a@10.0", "b@" + second, "c@" + third);
    assertThat(servers.utilization()).isEqualTo(1);
  }

  @Test
  void oneWhoRenegesCanRejoinAtOnce() {
    Resource server = new Resource(env, "server", 1);
    job(0, "first", server.request(), 10);
    env.startAt(
        3,
        "second",
        () -> {
          while (!server.request().patience(5).use(10)) {
            note("reneged");
          }
          note("second");
        });
    env.run();
    assertThat(seen).containsExactly("reneged@8.0", "first@10.0", "second@20.0");
    assertThat(server.reneged().sum()).isEqualTo(5);
  }

  @Test
  void aServerThatBecomesFreeTakesOneWhoIsAboutToRenege() {
    Resource server = new Resource(env, "server", 1);
    job(0, "a", server.request(), 2);
    job(0, "b", server.request(), 3);
    job(0, "c", server.request().patience(5), 1);
    env.run();
    assertThat(seen).endsWith("c@6.0");
  }

  @Test
  void preemptionEvictsNoMoreThanItNeeds() {
    Resource units = new Resource(env, "units", 10);
    IntStream.range(0, 5).forEach(i -> job(0, "holder" + i, units.request(), 10));
    job(1, "urgent", units.request().units(7).priority(1).preempting(), 2);
    env.run();
    assertThat(units.preempted().n()).isEqualTo(2);
    assertThat(seen)
        .containsExactly(
            "urgent@3.0",
            "holder0@10.0",
            "holder1@10.0",
            "holder2@10.0",
            "holder3@12.0",
            "holder4@12.0");
    assertThat(units.inUse().max()).isEqualTo(10);
  }

  @Test
  void preemptionSparesASmallHolderIfALargeOneIsEnoughAndAllIfNoneIs() {
    Resource units = new Resource(env, "units", 10);
    job(0, "large", units.request().units(6), 10);
    job(0, "small", units.request().units(1), 10);
    job(0, "equal", units.request().units(3).priority(1), 10);
    job(1, "urgent", units.request().units(6).priority(1).preempting(), 1);
    job(3, "greedy", units.request().units(8).priority(1).preempting().patience(1), 1);
    env.run();
    assertThat(seen)
        .containsExactly("urgent@2.0", "greedy left@4.0", "small@10.0", "equal@10.0", "large@11.0");
  }

  @Test
  void aSmallRequestDoesNotOvertakeButAHigherPriorityDoes() {
    Resource units = new Resource(env, "units", 10);
    job(0, "a", units.request().units(7), 5);
    job(0, "b", units.request().units(7), 5);
    job(0, "c", units.request(), 1);
    job(1, "d", units.request().priority(1), 1);
    env.run();
    assertThat(seen).containsExactly("d@2.0", "a@5.0", "c@6.0", "b@10.0");
  }

  @Test
  void preemptedWorkKeepsAPlaceInAQueueThatHasNone() {
    Resource server = new Resource(env, "server", 1);
    job(0, "low", server.request().queueLimit(0), 10);
    job(1, "high", server.request().queueLimit(0).priority(1).preempting(), 2);
    job(2, "other", server.request().queueLimit(0), 1);
    env.run();
    assertThat(seen).containsExactly("other left@2.0", "high@3.0", "low@12.0");
  }

  @Test
  void losingOneResourceEndsTheWaitForAnother() {
    Resource a = new Resource(env, "a", 1);
    Resource b = new Resource(env, "b", 1);
    job(0, "blocker", b.request(), 10);
    env.start(
        () -> {
          try (Claim first = a.acquire();
              Claim second = b.acquire()) {
            note("both");
          } catch (PreemptedException e) {
            note("lost " + e.claim());
          }
        });
    job(2, "urgent", a.request().priority(1).preempting(), 1);
    env.run();
    assertThat(seen).containsExactly("lost 1 of a@2.0", "urgent@3.0", "blocker@10.0");
    assertThat(b.waiting().sum()).isEqualTo(2);
    assertThat(b.inUse().get()).isZero();
  }

  @Test
  void utilisationAllowsForAResetAndForClosedHours() {
    Resource reset = new Resource(env, "reset", 1);
    Environment shop = env.component("shop");
    Resource closing = new Resource(shop, "closing", 1);
    job(5, "a", reset.request(), 10);
    job(0, "b", closing.request(), 5);
    env.schedule(10, () -> closing.setCapacity(0));
    env.runUntil(10);
    assertThat(closing.utilization()).isEqualTo(0.5);
    env.variables().values().stream()
        .filter(variable -> variable.name().startsWith("reset"))
        .forEach(Variable::reset);
    env.runUntil(20);
    assertThat(List.of(reset.utilization(), closing.utilization())).containsOnly(0.5);
    shop.resetStatistics();
    assertThat(closing.utilization()).isZero();
  }

  @Test
  void oneCanQueueForTwoAndTakeTheFirst() {
    Resource slow = new Resource(env, "slow", 1);
    Resource quick = new Resource(env, "quick", 1);
    job(0, "a", slow.request(), 9);
    job(0, "b", quick.request(), 2);
    env.start(
        () -> {
          try (Claim one = slow.request().submit();
              Claim other = quick.request().submit()) {
            note("got " + env.awaitAny(one, other));
          }
        });
    env.run();
    assertThat(seen).contains("got 1 of quick@2.0");
    assertThat(slow.waiting().sum()).isEqualTo(2);
  }

  @Test
  void oneWhoIsCancelledOrHasGivenUpIsGrantedNothing() {
    Store<String> store = new Store<>(env, "store");
    SimProcess cancelled = env.start(() -> note("cancelled got " + store.get()));
    SimProcess interrupted = env.start(() -> note("interrupted got " + store.poll(1).isPresent()));
    env.start(() -> note("third got " + store.get()));
    env.schedule(0.5, interrupted::interrupt);
    env.schedule(
        2,
        () -> {
          cancelled.cancel();
          cancelled.interrupt();
          store.put("x");
        });
    env.schedule(9, interrupted::resume);
    env.run();
    assertThat(seen).containsExactly("third got x@2.0", "interrupted got false@9.0");
  }

  @Test
  void closingStopsAProcessWhoseWaitHasJustEnded() {
    Container tank = new Container(env, "tank", 10, 0);
    SimProcess drinker = env.start(() -> Stream.generate(() -> 1).forEach(tank::get));
    env.schedule(
        1,
        () -> {
          tank.put(3);
          env.stop();
        });
    env.run();
    env.close();
    assertThat(drinker.state()).isEqualTo(SimProcess.State.CANCELLED);
  }

  @Test
  void aClaimThatIsPreemptedAtItsGrantWaitsOnAndAMonitorCannotOverfill() {
    Resource desk = new Resource(env, "desk", 1);
    desk.preempted()
        .onChange(
            (from, to) -> {
              Claim extra = desk.request().priority(-1).submit();
              extra.then(extra::release);
            });
    env.start(
        () -> {
          desk.use(1);
          desk.request().priority(1).preempting().use(2);
        });
    env.start(
        () -> {
          Claim claim = desk.acquire();
          note("held " + claim.held());
          claim.release();
        });
    env.run();
    assertThat(seen).containsExactly("held 1@3.0");
    assertThat(desk.inUse().max()).isEqualTo(1);
  }

  @Test
  void misuseIsRefused() {
    Resource desk = new Resource(env, "desk", 3);
    Claim claim = desk.acquire(2);
    assertThatThrownBy(() -> claim.release(3))
        .hasMessage("cannot release 3 of desk: this claim holds 2");
    assertThatThrownBy(() -> desk.acquire(2)).hasMessageContaining("acquire blocks");
    claim.release();
    assertThatThrownBy(claim::release).hasMessageContaining("holds 0");
    assertThatThrownBy(() -> desk.acquire(0)).hasMessageContaining("1 or more");
    assertThatThrownBy(() -> desk.request().patience(Double.NaN)).hasMessageContaining("NaN");
    assertThatThrownBy(() -> new Resource(env, "desk", 1)).hasMessageContaining("already");
    assertThat(desk.inUse().get() + desk.waiting().get()).isZero();
  }

  @Test
  void aStoreBlocksBothWaysAndAChoosyGetterHoldsNobodyUp() {
    Store<Integer> store = new Store<>(env, "store", 2);
    env.start(() -> note("even " + store.get(item -> item % 2 == 0)));
    env.start(() -> note("any " + store.get()));
    env.startAt(
        1,
        "producer",
        () -> {
          List.of(1, 3, 5, 6).forEach(store::put);
          note("put all");
        });
    env.startAt(4, "consumer", () -> note("next " + store.get()));
    env.startAt(5, "hopeful", () -> note("none " + store.poll(item -> item > 9, 1).isEmpty()));
    env.run();
    assertThat(seen)
        .containsExactlyInAnyOrder(
            "any 1@1.0", "next 3@4.0", "put all@4.0", "even 6@4.0", "none true@6.0");
    assertThat(store.sizes().sum()).isEqualTo(2 * 3 + 2);
    assertThat(store.putWaits().max()).isEqualTo(3);
  }

  @Test
  void aTestThatThrowsIsBlamedOnTheGetter() {
    Store<Integer> store = new Store<>(env, "store");
    env.startAt(0, "getter", () -> store.get(item -> 1 / item > 0));
    env.startAt(1, "putter", () -> store.put(0));
    assertThatThrownBy(env::run)
        .hasMessageContaining("getter")
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(store.size()).isEqualTo(1);
  }

  @Test
  void aContainerServesWholeAmountsInOrder() {
    Container tank = new Container(env, "tank", 10, 1);
    env.start(
        () -> {
          IntStream.range(0, 10).forEach(i -> tank.get(0.1));
          tank.get(8);
          note("large");
        });
    env.startAt(
        1,
        "small",
        () -> {
          tank.get(1);
          note("small");
        });
    env.schedule(2, () -> tank.put(5));
    env.schedule(3, () -> tank.put(5));
    env.run();
    assertThat(seen).containsExactly("large@3.0", "small@3.0");
    assertThat(tank.level()).isCloseTo(1, within(1e-9));
    assertThatThrownBy(() -> tank.get(11)).hasMessageContaining("capacity of 10.0");
  }

  @Test
  void setsKeepTheirOrderAndTheirStatistics() {
    EntitySet<String> queue = EntitySet.fifo(env, "queue");
    EntitySet<String> stack = EntitySet.lifo(env, "stack");
    for (String name : List.of("a", "b", "c")) {
      queue.add(name);
      stack.add(name);
    }
    env.runUntil(2);
    queue.remove("b");
    assertThat(queue).containsExactly("a", "c");
    assertThat(stack.removeFirst()).isEqualTo("c");
    assertThat(stack).containsExactly("b", "a");
    assertThat(List.of(stack.sizes().mean(), stack.stays().mean())).containsExactly(3.0, 2.0);
    assertThatThrownBy(() -> queue.remove("b")).hasMessageContaining("queue does not hold");
  }

  /** Whatever is preempted, cancelled or restaffed, no unit and no work is lost. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void workIsConservedUnderRandomTraffic(int seed) {
    RandomStream random = RandomStream.of(seed);
    Resource units = new Resource(env, "units", 4);
    double work = 0;
    for (int i = 0; i < 200; i++) {
      int size = 1 + random.below(3);
      int length = random.below(4);
      ResourceRequest request = units.request().units(size).priority(random.below(3));
      job(random.below(200), "job", random.below(2) == 0 ? request.preempting() : request, length);
      work += size * length;
      int capacity = i == 199 ? 4 : random.below(6);
      env.schedule(
          i,
          () -> {
            units.setCapacity(capacity);
            units.preemptExcess();
          });
    }
    env.run();
    assertThat(seen).hasSize(200);
    assertThat(units.inUse().sum()).isCloseTo(work, within(1e-9));
    assertThat(units.preempted().n()).isPositive();
  }
}
