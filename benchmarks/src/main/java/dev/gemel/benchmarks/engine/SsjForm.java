package dev.gemel.benchmarks.engine;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.stream.Stream;
import umontreal.ssj.rng.LFSR113;
import umontreal.ssj.simevents.Accumulate;
import umontreal.ssj.simevents.Event;
import umontreal.ssj.simevents.Simulator;
import umontreal.ssj.simevents.eventlist.BinaryTree;
import umontreal.ssj.simevents.eventlist.DoublyLinked;
import umontreal.ssj.simevents.eventlist.Henriksen;
import umontreal.ssj.simevents.eventlist.RedblackTree;
import umontreal.ssj.simevents.eventlist.SplayTree;
import umontreal.ssj.stat.Tally;

/**
 * SSJ at its best: its fastest generator, one logarithm for an Erlang time, events that are used
 * again, and any of its event lists.
 */
final class SsjForm {
  private final Shop shop;
  private final Simulator clock;
  private final LFSR113 gaps = new LFSR113();
  private final LFSR113 work = new LFSR113();
  private final Group[] groups;
  private final ArrayDeque<Job> spare = new ArrayDeque<>();

  private final class Group {
    final ArrayDeque<Job> queue = new ArrayDeque<>();
    final Tally waits = new Tally();
    final Accumulate waiting = new Accumulate(clock);
    final Accumulate busy = new Accumulate(clock);
    final int servers;
    int taken;

    Group(int servers) {
      this.servers = servers;
    }

    void join(Job job) {
      job.arrived = clock.time();
      if (taken < servers) {
        busy.update(++taken);
        start(job);
      } else {
        queue.add(job);
        waiting.update(queue.size());
      }
    }

    void start(Job job) {
      waits.add(clock.time() - job.arrived);
      job.schedule(
          shop.means()[job.type][job.step]
              * -(shop.phases() == 1
                  ? Math.log(work.nextDouble())
                  : Math.log(work.nextDouble() * work.nextDouble()) / 2));
    }

    void leave() {
      Job next = queue.poll();
      if (next == null) {
        busy.update(--taken);
      } else {
        waiting.update(queue.size());
        start(next);
      }
    }
  }

  private final class Job extends Event {
    int type;
    int step;
    double arrived;

    Job() {
      super(clock);
    }

    @Override
    public void actions() {
      int[] route = shop.routes()[type];
      groups[route[step]].leave();
      if (++step < route.length) {
        groups[route[step]].join(this);
      } else {
        spare.push(this);
      }
    }
  }

  SsjForm(Shop shop, String list) {
    this.shop = shop;
    clock = simulator(list);
    groups = Arrays.stream(shop.servers()).mapToObj(Group::new).toArray(Group[]::new);
  }

  static Simulator simulator(String list) {
    Simulator simulator = new Simulator();
    simulator.init(
        switch (list) {
          case "linked" -> new DoublyLinked();
          case "splay" -> new SplayTree();
          case "binary" -> new BinaryTree();
          case "henriksen" -> new Henriksen();
          default -> new RedblackTree();
        });
    return simulator;
  }

  Outcome run(double horizon) {
    new Event(clock) {
      @Override
      public void actions() {
        schedule(-shop.gap() * Math.log(gaps.nextDouble()));
        Job job = spare.isEmpty() ? new Job() : spare.pop();
        job.type = shop.isOneQueue() ? 0 : shop.type(gaps.nextDouble());
        job.step = 0;
        groups[shop.routes()[job.type][0]].join(job);
      }
    }.schedule(-shop.gap() * Math.log(gaps.nextDouble()));
    new Event(clock) {
      @Override
      public void actions() {
        clock.stop();
      }
    }.schedule(horizon);
    clock.start();
    return new Outcome(
        Stream.of(groups).mapToDouble(group -> group.waits.sum()).sum()
            / Stream.of(groups).mapToDouble(group -> group.waits.numberObs()).sum(),
        Stream.of(groups).mapToDouble(group -> group.waiting.average()).sum(),
        Stream.of(groups).mapToDouble(group -> group.busy.average()).sum());
  }
}
