package dev.gemel.benchmarks.engine;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;

/**
 * The limit: a loop that knows only these models. It has no ties to break, nothing to cancel, and
 * one set of totals.
 */
final class BareLoop {
  private static final int RING = 1 << 14;

  private final Shop shop;
  private final RandomStream random;
  private final int[] idle;

  /** A heap of the ends of service. A job is its type times 8 plus its step. */
  private final double[] ends;

  private final int[] jobs;
  private final double[] arrived;
  private final int[] queued;
  private final int[] heads;
  private final int[] tails;
  private int busy;
  private int waiting;
  private long started;
  private double waited;

  BareLoop(Shop shop, long seed) {
    this.shop = shop;
    random = RandomStream.of(seed);
    idle = shop.servers().clone();
    ends = new double[Arrays.stream(idle).sum() + 2];
    Arrays.fill(ends, Double.POSITIVE_INFINITY);
    jobs = new int[ends.length];
    arrived = new double[RING * idle.length];
    queued = new int[arrived.length];
    heads = new int[idle.length];
    tails = new int[idle.length];
  }

  Outcome run(double horizon) {
    double queueArea = 0;
    double busyArea = 0;
    double now = 0;
    for (double arrival = random.exponential(shop.gap()); now < horizon; ) {
      double next = arrival < ends[0] ? arrival : ends[0];
      queueArea += waiting * (next - now);
      busyArea += busy * (next - now);
      now = next;
      if (now == arrival) {
        arrival += random.exponential(shop.gap());
        join(shop.isOneQueue() ? 0 : 8 * shop.type(random.uniform()), now);
      } else {
        finish(jobs[0], now);
      }
    }
    return new Outcome(waited / (double) started, queueArea / now, busyArea / now);
  }

  private void join(int job, double now) {
    int station = shop.routes()[job >> 3][job & 7];
    if (idle[station] == 0) {
      int place = station * RING + (tails[station]++ & (RING - 1));
      arrived[place] = now;
      queued[place] = job;
      waiting++;
      return;
    }
    idle[station]--;
    double end = now + service(job);
    int hole = busy++;
    for (; hole > 0 && ends[(hole - 1) >> 1] > end; hole = (hole - 1) >> 1) {
      move((hole - 1) >> 1, hole);
    }
    ends[hole] = end;
    jobs[hole] = job;
  }

  private void finish(int job, double now) {
    int[] route = shop.routes()[job >> 3];
    int station = route[job & 7];
    if (heads[station] != tails[station]) {
      int place = station * RING + (heads[station]++ & (RING - 1));
      waited += now - arrived[place];
      waiting--;
      replaceFirst(now + service(queued[place]), queued[place]);
    } else {
      idle[station]++;
      double last = ends[--busy];
      ends[busy] = Double.POSITIVE_INFINITY;
      if (busy > 0) {
        replaceFirst(last, jobs[busy]);
      }
    }
    if ((job & 7) + 1 < route.length) {
      join(job + 1, now);
    }
  }

  private double service(int job) {
    started++;
    return shop.means()[job >> 3][job & 7]
        * (shop.phases() == 1
            ? random.exponential()
            : (random.exponential() + random.exponential()) / 2);
  }

  private void replaceFirst(double end, int job) {
    int hole = 0;
    for (int child = 1; child < busy; child = 2 * hole + 1) {
      child += (int) (Double.doubleToRawLongBits(ends[child + 1] - ends[child]) >>> 63);
      if (ends[child] >= end) {
        break;
      }
      move(child, hole);
      hole = child;
    }
    ends[hole] = end;
    jobs[hole] = job;
  }

  private void move(int from, int to) {
    ends[to] = ends[from];
    jobs[to] = jobs[from];
  }
}
