package dev.gemel.des.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every test runs on each kind of coroutine that this Java has. */
class ProcessTest {
  private final List<String> seen = new ArrayList<>();
  private Environment env;

  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @MethodSource("kinds")
  @interface OnEachKind {}

  static Stream<Coroutine.Kind> kinds() {
    return Stream.of(Coroutine.Kind.values()).filter(Coroutine.Kind::isAvailable);
  }

  @AfterEach
  void close() {
    env.close();
  }

  private void note(String what) {
    seen.add(what + "@" + env.now());
  }

  @OnEachKind
  void startsNowLaterOrAtATimeAndJoins(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    SimProcess late =
        env.startAt(
            5,
            "late",
            () -> {
              env.hold(1);
              note("late");
            });
    env.startAfter(2, "soon", () -> note("soon"));
    SimProcess joiner =
        env.start(
            () -> {
              note("now");
              env.await(late);
              note("joined");
            });
    assertThat(joiner.state()).isEqualTo(SimProcess.State.SCHEDULED);
    env.runUntil(5);
    assertThat(List.of(late.state(), joiner.state()))
        .containsExactly(SimProcess.State.HOLDING, SimProcess.State.WAITING);
    env.run();
    assertThat(seen).containsExactly("now@0.0", "soon@2.0", "late@6.0", "joined@6.0");
    assertThat(late.state()).isEqualTo(SimProcess.State.FINISHED);
  }

  @OnEachKind
  void anInterruptionKeepsTheRemainingTimeAndNests(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    SimProcess job =
        env.start(
            () -> {
              env.hold(10);
              note("held");
              env.suspend();
              note("resumed");
            });
    env.schedule(3, job::interrupt);
    env.schedule(4, job::interrupt);
    env.schedule(5, job::resume);
    env.runUntil(20);
    assertThat(job.state()).isEqualTo(SimProcess.State.INTERRUPTED);
    assertThat(job.remaining()).isEqualTo(7);
    job.resume();
    env.runUntil(30);
    assertThat(job.state()).isEqualTo(SimProcess.State.SUSPENDED);
    job.resume();
    env.run();
    assertThat(seen).containsExactly("held@27.0", "resumed@30.0");
    assertThatThrownBy(job::resume).hasMessageContaining("process#1 has ended");
  }

  @OnEachKind
  void aWaitThatEndsDuringAnInterruptionTakesEffectAfterIt(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    SimProcess waiter =
        env.start(
            () -> {
              env.await(env.timeout(2));
              note("woke");
            });
    env.schedule(1, waiter::interrupt);
    env.schedule(5, waiter::resume);
    env.run();
    assertThat(seen).containsExactly("woke@5.0");
  }

  @OnEachKind
  void waitsForSignalsConditionsAnyAndAll(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    Signal bell = new Signal(env, "bell");
    Signal gate = new Signal(env, "gate");
    Variable stock = Variable.timeWeighted(env, "stock", 0);
    env.start(() -> note("any " + env.awaitAny(gate, bell)));
    env.start(
        () -> {
          env.awaitAll(bell, gate);
          note("all");
        });
    env.start(() -> note("patient " + env.await(gate, 1.5)));
    env.startAt(3, "after the pulse", () -> note("late " + env.await(bell, 9)));
    env.start(
        () -> {
          env.awaitUntil(() -> stock.get() >= 2);
          note("stocked");
        });
    gate.then(() -> note("callback"));
    env.schedule(2, bell::pulse);
    env.schedule(4, gate::fire);
    env.schedule(5, () -> stock.add(1));
    env.schedule(6, () -> stock.add(1));
    env.run();
    assertThat(seen)
        .containsExactly(
            "patient false@1.5",
            "any bell@2.0",
            "callback@4.0",
            "all@4.0",
            "stocked@6.0",
            "late false@12.0");
  }

  @OnEachKind
  void anExceptionSurfacesWithTheNameAndTheTime(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    SimProcess clerk =
        env.component("bank")
            .start(
                "clerk",
                () -> {
                  env.hold(2.5);
                  env.hold(Double.NaN);
                });
    assertThatThrownBy(env::run)
        .isInstanceOf(ProcessException.class)
        .hasMessageContainingAll("bank.clerk#1", "time 2.5", "not NaN")
        .hasCauseInstanceOf(IllegalArgumentException.class);
    assertThat(clerk.state()).isEqualTo(SimProcess.State.FAILED);
    env.start(() -> env.hold(-1));
    assertThatThrownBy(env::run).hasMessageContaining("not -1.0");
  }

  @OnEachKind
  void closingUnwindsEveryProcessAndLeavesNoThread(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    Set<Thread> threads = new HashSet<>();
    Resource desk = new Resource(env, "desk", 1);
    for (int i = 0; i < 50; i++) {
      env.start(
          () -> {
            threads.add(Thread.currentThread());
            try {
              desk.use(1);
            } finally {
              note("left");
            }
          });
    }
    env.startAt(99, "never", () -> note("never"));
    env.runUntil(10.5);
    env.close();
    threads.remove(Thread.currentThread());
    assertThat(threads)
        .hasSize(kind == Coroutine.Kind.CONTINUATION ? 0 : 50)
        .noneMatch(Thread::isAlive);
    assertThat(seen).hasSize(50);
    assertThat(desk.waits().n()).isEqualTo(11);
    assertThatThrownBy(env::run).hasMessageContaining("closed");
  }

  @OnEachKind
  void aCancelledProcessGivesBackWhatItHolds(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    Resource desk = new Resource(env, "desk", 1);
    SimProcess first = env.start(() -> desk.use(100));
    SimProcess second = env.start(() -> desk.use(100));
    env.start(
        () -> {
          desk.use(1);
          note("third");
        });
    env.schedule(2, second::cancel);
    env.schedule(3, first::cancel);
    env.run();
    assertThat(seen).containsExactly("third@4.0");
    assertThat(first.state()).isEqualTo(SimProcess.State.CANCELLED);
    assertThat(env.now()).isEqualTo(4);
  }

  @OnEachKind
  void blockingOutsideAProcessAndBeingStuckAreReported(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    assertThatThrownBy(() -> env.hold(1)).hasMessageContainingAll("hold blocks", "env.start");
    Resource fork = new Resource(env, "fork", 1);
    Resource knife = new Resource(env, "knife", 1);
    env.start(
        "left",
        () -> {
          fork.acquire();
          env.hold(1);
          knife.acquire();
        });
    env.start(
        "right",
        () -> {
          knife.acquire();
          env.hold(1);
          fork.acquire();
        });
    env.start("server", env::suspend).background();
    assertThatThrownBy(env::run)
        .hasMessageContainingAll(
            "at time 1.0",
            "2 processes are stuck",
            "left#1 waits for 1 of knife (1 of 1 in use, by right#2)",
            "right#2 waits for 1 of fork")
        .hasMessageNotContaining("server");
  }

  @OnEachKind
  void aSimulationNestsInsideAProcess(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    env.start(
        () -> {
          env.hold(1);
          try (Environment inner = new Environment(2, kind)) {
            inner.start(() -> inner.hold(7));
            inner.run();
            env.hold(inner.now());
            inner.start(() -> env.hold(1));
            assertThatThrownBy(inner::run)
                .hasMessageContaining("only a process of this simulation");
          }
          assertThatThrownBy(env::run).hasMessageContaining("from inside itself");
          note("done");
        });
    env.run();
    assertThat(seen).containsExactly("done@8.0");
  }

  @OnEachKind
  void theTraceTellsWhoDidWhat(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    Resource desk = new Resource(env, "desk", 1);
    env.trace(entry -> seen.add(entry.time() + " " + entry.subject() + " " + entry.action()));
    env.start("caller", () -> desk.use(2));
    env.run();
    assertThat(seen)
        .containsExactly(
            "0.0 caller#1 starts",
            "0.0 caller#1 gets 1 of desk",
            "0.0 caller#1 holds for 2.0",
            "2.0 caller#1 gives back 1 of desk",
            "2.0 caller#1 ends");
  }

  @OnEachKind
  void componentsShareTheClockAndNothingElse(Coroutine.Kind kind) {
    env = new Environment(1, kind);
    List<Environment> plants = List.of(env.component("east"), env.component("west"));
    for (Environment plant : plants) {
      Environment line = plant.component("line");
      Resource machine = new Resource(line, "machine", 1);
      line.start(() -> machine.use(line.random("work").uniform(1, 2)));
    }
    env.run();
    assertThat(plants.get(0).variables())
        .containsKey("east.line.machine.in_use")
        .allSatisfy((name, variable) -> assertThat(name).startsWith("east."));
    assertThat(env.variables().get("east.line.machine.in_use").sum())
        .isNotEqualTo(env.variables().get("west.line.machine.in_use").sum());
    assertThatThrownBy(() -> env.component("east")).hasMessageContaining("already");
  }

  /**
   * The waits must equal those of Lindley's recursion exactly, on every kind and so on every Java.
   */
  @OnEachKind
  void aQueueGivesTheWaitsOfLindleysRecursion(Coroutine.Kind kind) {
    env = new Environment(3, kind);
    Resource server = new Resource(env, "server", 1);
    server.waits().keepHistory();
    double[] expected = new double[500];
    double arrival = 0;
    double free = 0;
    for (int i = 0; i < expected.length; i++) {
      double work = env.random("work").exponential(0.9);
      arrival += env.random("gaps").exponential();
      expected[i] = Math.max(free, arrival) - arrival;
      free = Math.max(free, arrival) + work;
      env.startAt(arrival, "customer", () -> server.use(work));
    }
    env.run();
    assertThat(server.waits().history().values()).containsExactly(expected);
  }
}
