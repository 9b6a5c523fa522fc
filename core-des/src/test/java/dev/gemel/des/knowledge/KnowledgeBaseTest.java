package dev.gemel.des.knowledge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.des.process.Environment;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KnowledgeBaseTest {
  record Edge(int from, int to) {}

  record Path(int from, int to) {}

  private static List<Edge> graph(RandomStream random) {
    return Stream.generate(() -> new Edge(random.below(7), random.below(7))).limit(9).toList();
  }

  /** Warshall's algorithm. */
  private static Set<Path> closure(List<Edge> edges) {
    Set<Path> paths = new HashSet<>();
    edges.forEach(edge -> paths.add(new Path(edge.from, edge.to)));
    for (int via = 0; via < 7; via++) {
      for (int pair = 0; pair < 49; pair++) {
        if (paths.contains(new Path(pair / 7, via)) && paths.contains(new Path(via, pair % 7))) {
          paths.add(new Path(pair / 7, pair % 7));
        }
      }
    }
    return paths;
  }

  @Test
  void chainingForwardAndBackwardBothGiveTheTransitiveClosure() {
    RandomStream random = RandomStream.of(1);
    for (int world = 0; world < 10; world++) {
      List<Edge> edges = graph(random);
      KnowledgeBase forward = new KnowledgeBase();
      forward
          .rule("edge", Edge.class)
          .then(m -> m.knowledge().add(new Path(m.get(Edge.class).from, m.get(Edge.class).to)));
      forward
          .rule("extend", Path.class, Edge.class)
          .where(m -> m.get(Path.class).to == m.get(Edge.class).from)
          .then(m -> m.knowledge().add(new Path(m.get(Path.class).from, m.get(Edge.class).to)));
      KnowledgeBase backward = new KnowledgeBase();
      backward.goal(
          Path.class,
          (goal, known) ->
              known.facts(Edge.class).stream()
                  .anyMatch(
                      edge ->
                          edge.from == goal.from
                              && (edge.to == goal.to || known.prove(new Path(edge.to, goal.to)))));
      edges.forEach(forward::add);
      edges.forEach(backward::add);
      forward.fire();

      assertThat(forward.facts(Path.class)).containsExactlyInAnyOrderElementsOf(closure(edges));
      assertThat(
              IntStream.range(0, 49)
                  .mapToObj(pair -> new Path(pair / 7, pair % 7))
                  .filter(backward::prove))
          .containsExactlyInAnyOrderElementsOf(closure(edges));
    }
  }

  @Test
  void aHigherPriorityFiresFirstAndCanWithdrawTheFact() {
    List<String> fired = new ArrayList<>();
    KnowledgeBase knowledge = new KnowledgeBase();
    knowledge.rule("low", Edge.class).then(m -> fired.add("low " + m.get(Edge.class).from));
    knowledge
        .rule("high", Edge.class)
        .priority(1)
        .where(m -> m.get(Edge.class).from == 2)
        .then(
            m -> {
              fired.add("high");
              knowledge.remove(m.get(Edge.class));
            });
    knowledge.add(new Edge(1, 0));
    knowledge.add(new Edge(2, 0));
    knowledge.fire();
    assertThat(fired).containsExactly("high", "low 1");
  }

  @Test
  void aDelayedRuleFiresAtItsSimulatedTimeIfItsFactsStillHold() {
    List<Double> times = new ArrayList<>();
    try (Environment env = new Environment(1)) {
      KnowledgeBase knowledge = new KnowledgeBase(env);
      knowledge
          .rule("late", Edge.class)
          .after(5)
          .then(
              m ->
                  env.start(
                      () -> {
                        env.hold(1);
                        times.add(env.now());
                      }));
      env.schedule(2, () -> knowledge.add(new Edge(1, 0)));
      env.schedule(3, () -> knowledge.add(new Edge(2, 0)));
      env.schedule(4, () -> knowledge.remove(new Edge(2, 0)));
      env.run();
    }
    assertThat(times).containsExactly(8.0);
  }

  @Test
  void aChildLeavesItsParentAsItWas() {
    KnowledgeBase parent = new KnowledgeBase();
    parent
        .rule("edge", Edge.class)
        .then(m -> m.knowledge().add(new Path(m.get(Edge.class).from, 0)));
    parent.add(new Edge(1, 0));
    parent.fire();
    KnowledgeBase child = parent.child();
    child.add(new Edge(2, 0));

    assertThat(child.fire()).isEqualTo(1);
    assertThat(child.facts(Path.class)).hasSize(2);
    assertThat(parent.facts(Path.class)).containsExactly(new Path(1, 0));
  }
}
