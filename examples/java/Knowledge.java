import dev.gemel.des.knowledge.KnowledgeBase;
import dev.gemel.des.process.Environment;
import dev.gemel.des.process.Variable;
import java.util.List;

/** Rules and goals: the towers of Hanoi, a family tree, and a job shop that rules dispatch. */
public class Knowledge {
  record Ring(int size, int peg) {}

  /** To bring the rings up to a size to a peg. */
  record Move(int size, int to) {}

  /** The smallest open goal goes first. A ring moves once the smaller ones are out of its way. */
  static int hanoi(int rings) {
    var knowledge = new KnowledgeBase();
    int[] moves = {0};
    knowledge
        .rule("move", Move.class, Ring.class)
        .where(it -> it.get(Move.class).size() == it.get(Ring.class).size())
        .unless(Move.class, (it, other) -> other.size() < it.get(Move.class).size())
        .then(
            it -> {
              Move goal = it.get(Move.class);
              Ring ring = it.get(Ring.class);
              int spare = 3 - ring.peg() - goal.to();
              knowledge.remove(goal);
              if (knowledge.facts(Ring.class).stream()
                  .anyMatch(other -> other.size() < ring.size() && other.peg() != spare)) {
                knowledge.add(new Move(ring.size() - 1, spare));
                knowledge.add(goal);
                return;
              }
              knowledge.remove(ring);
              knowledge.add(new Ring(ring.size(), goal.to()));
              moves[0]++;
              if (ring.size() > 1) {
                knowledge.add(new Move(ring.size() - 1, goal.to()));
              }
            });
    for (int size = 1; size <= rings; size++) {
      knowledge.add(new Ring(size, 0));
    }
    knowledge.add(new Move(rings, 2));
    knowledge.fire();
    return knowledge.facts(Ring.class).stream().allMatch(ring -> ring.peg() == 2) ? moves[0] : -1;
  }

  record Parent(String parent, String child) {}

  record Ancestor(String ancestor, String of) {}

  static void ancestors() {
    var family = new KnowledgeBase();
    family.add(new Parent("Gaia", "Cronus"));
    family.add(new Parent("Cronus", "Zeus"));
    family.goal(Ancestor.class, (goal, it) -> it.prove(new Parent(goal.ancestor(), goal.of())));
    family.goal(
        Ancestor.class,
        (goal, it) ->
            it.facts(Parent.class).stream()
                .filter(link -> link.parent().equals(goal.ancestor()))
                .anyMatch(link -> it.prove(new Ancestor(link.child(), goal.of()))));
    var supposing = family.child();
    supposing.add(new Parent("Zeus", "Athena"));
    System.out.println("Gaia above Zeus: " + family.prove(new Ancestor("Gaia", "Zeus")));
    System.out.println("Gaia above Athena: " + family.prove(new Ancestor("Gaia", "Athena")));
    System.out.println("supposing more: " + supposing.prove(new Ancestor("Gaia", "Athena")));
  }

  record Idle(int machine) {}

  /** A job that waits for the machine at a step of its route. */
  record Job(int number, double arrived, List<Integer> route, int step, double work) {
    int machine() {
      return route.get(step);
    }
  }

  /** The mean time in a shop of three machines, first come or with the shortest operation first. */
  static double shop(boolean shortestFirst) {
    try (var env = new Environment()) {
      var shop = new KnowledgeBase(env);
      var flow = Variable.tallied(env, "flow");
      var random = env.random("work");
      shop.rule("dispatch", Idle.class, Job.class)
          .where(it -> it.get(Job.class).machine() == it.get(Idle.class).machine())
          .unless(
              Job.class,
              (it, other) ->
                  shortestFirst
                      && other.machine() == it.get(Idle.class).machine()
                      && other.work() < it.get(Job.class).work())
          .then(
              it -> {
                Job job = it.get(Job.class);
                shop.remove(job);
                shop.remove(it.get(Idle.class));
                env.start(
                    "operation",
                    () -> {
                      env.hold(job.work());
                      shop.add(new Idle(job.machine()));
                      if (job.step() + 1 == job.route().size()) {
                        flow.set(env.now() - job.arrived());
                      } else {
                        double work = random.exponential(1);
                        shop.add(
                            new Job(
                                job.number(), job.arrived(), job.route(), job.step() + 1, work));
                      }
                    });
              });
      var routes = List.of(List.of(0, 1, 2), List.of(2, 0, 1));
      routes.get(0).forEach(machine -> shop.add(new Idle(machine)));
      env.start(
          "arrivals",
          () -> {
            for (int number = 0; ; number++) {
              env.hold(env.random("gaps").exponential(1 / 0.6));
              var route = routes.get(random.below(2));
              shop.add(new Job(number, env.now(), route, 0, random.exponential(1)));
            }
          });
      env.runUntil(6000);
      return flow.mean();
    }
  }

  public static void main(String[] args) {
    System.out.println("moves for five rings: " + hanoi(5));
    ancestors();
    System.out.println("first come: " + shop(false));
    System.out.println("shortest first: " + shop(true));
  }
}
