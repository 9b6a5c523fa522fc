package dev.gemel.benchmarks.engine;

import dev.gemel.des.kernel.Simulation;
import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.Tally;
import dev.gemel.des.statistics.TimeWeighted;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.stream.Stream;

/** Gemel's event API. It is {@link SsjForm} line for line. */
final class EventForm {
  private final Shop shop;
  private final Simulation clock = new Simulation();
  private final RandomStream gaps;
  private final RandomStream work;
  private final Group[] groups;
  private final ArrayDeque<Job> spare = new ArrayDeque<>();
  private final Runnable arrival = this::arrive;

  private final class Group {
    final ArrayDeque<Job> queue = new ArrayDeque<>();
    final Tally waits = new Tally();
    final TimeWeighted waiting = new TimeWeighted(0);
    final TimeWeighted busy = new TimeWeighted(0);
    final int servers;
    int taken;

    Group(int servers) {
      this.servers = servers;
    }

    void join(Job job) {
      job.arrived = clock.now();
      if (taken < servers) {
        busy.set(clock.now(), ++taken);
        start(job);
      } else {
        queue.add(job);
        waiting.set(clock.now(), queue.size());
      }
    }

    void start(Job job) {
      waits.add(clock.now() - job.arrived);
      clock.schedule(
          shop.means()[job.type][job.step]
              * (shop.phases() == 1
                  ? work.exponential()
                  : (work.exponential() + work.exponential()) / 2),
          job);
    }

    void leave() {
      Job next = queue.poll();
      if (next == null) {
        busy.set(clock.now(), --taken);
      } else {
        waiting.set(clock.now(), queue.size());
        start(next);
      }
    }
  }

  private final class Job implements Runnable {
    int type;
    int step;
    double arrived;

    @Override
    public void run() {
      int[] route = shop.routes()[type];
      groups[route[step]].leave();
      if (++step < route.length) {
        groups[route[step]].join(this);
      } else {
        spare.push(this);
      }
    }
  }

  EventForm(Shop shop, long seed) {
    this.shop = shop;
    gaps = RandomStream.of(seed, 0);
    work = RandomStream.of(seed, 1);
    groups = Arrays.stream(shop.servers()).mapToObj(Group::new).toArray(Group[]::new);
  }

  Outcome run(double horizon) {
    clock.schedule(gaps.exponential(shop.gap()), arrival);
    clock.runUntil(horizon);
    return new Outcome(
        Stream.of(groups).mapToDouble(group -> group.waits.sum()).sum()
            / Stream.of(groups).mapToDouble(group -> (double) group.waits.count()).sum(),
        Stream.of(groups).mapToDouble(group -> group.waiting.mean(horizon)).sum(),
        Stream.of(groups).mapToDouble(group -> group.busy.mean(horizon)).sum());
  }

  private void arrive() {
    clock.schedule(gaps.exponential(shop.gap()), arrival);
    Job job = spare.isEmpty() ? new Job() : spare.pop();
    job.type = shop.isOneQueue() ? 0 : shop.type(gaps.uniform());
    job.step = 0;
    groups[shop.routes()[job.type][0]].join(job);
  }
}
