package dev.gemel.connectors.internal.live;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.kafka.LagTracker;
import dev.gemel.connectors.internal.state.ByteSlice;
import dev.gemel.connectors.internal.state.Chunk;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.Journal;
import dev.gemel.connectors.internal.state.SegmentedLog;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The twins of one partition of the relay topic. One thread of Kafka Streams changes them, and any
 * other may take a copy.
 */
final class Shard {
  /**
   * A copy of a twin is given the events that are held for merging, unless there are more than
   * this.
   */
  static final int MAX_INCLUDED = 20_000;

  /** What it shares with other shards. */
  record Context(
      ServingPlan plan,
      Instance instance,
      LagTracker lagTracker,
      ScheduledForecaster forecaster,
      Load load,
      Consumer<String> warnings,
      Supplier<Optional<String>> behind) {}

  /** How many twins, and events held for merging, the whole instance has. */
  record Load(AtomicInteger twins, AtomicInteger held) {}

  private record Member(Journal journal, StoredTwin stored, ForecastTimer timer) {
    boolean isBusy() {
      return stored.state.isLagging() || stored.needsCheckpoint() || timer.isBusy();
    }
  }

  private final Context shared;
  private final ServingPlan plan;
  private final SegmentedLog.Store store;
  private final Consumer<Publication> out;
  private final Map<String, Member> members = new ConcurrentHashMap<>();
  private final Set<Member> busy = new LinkedHashSet<>();
  private final Set<Member> changed = new LinkedHashSet<>();
  private final PartitionMerge merge;

  private volatile boolean overrun;
  private volatile int held;

  /** Fair, or a backlog would shut readers out. */
  private final ReentrantLock lock = new ReentrantLock(true);

  /** Loads the store's records. It writes and publishes nothing yet. */
  Shard(
      Context shared,
      Iterator<Map.Entry<String, byte[]>> records,
      SegmentedLog.Store store,
      Consumer<Publication> out) {
    this.shared = shared;
    this.store = store;
    this.out = out;
    plan = shared.plan;
    Map<String, SegmentedLog> stored = SegmentedLog.open(records, store);
    Set<String> names = Set.copyOf(stored.keySet());
    Function<String, SegmentedLog> logs =
        name -> requireNonNullElse(stored.remove(name), new SegmentedLog(name, store));
    merge =
        new PartitionMerge(
            logs,
            names,
            Event.micros(plan.file().model().feed().lateness()),
            Math.round(1000 * plan.file().serving().idleAfter()),
            shared.load.held);
    held = merge.held();
    for (String site : names.stream().map(Journal::site).flatMap(Optional::stream).toList()) {
      if (isRetired(site)) {
        shared.warnings.accept(
            plan.twin(site) + " is no longer among the sites; its state stays in Kafka, unused");
      } else {
        join(site, new Journal(site, logs));
      }
    }
  }

  /** Applies a chunk of one partition's entries, and buffers those that exceed the time budget. */
  void take(byte[] chunk, Duration budget) {
    long deadline = System.nanoTime() + budget.toNanos();
    long now = System.currentTimeMillis();
    long[] settled = shared.lagTracker.settled();
    List<ByteSlice> entries = Chunk.blocks(chunk);
    int partition = Entry.partition(entries.get(0));
    shared.lagTracker.relayed(entries.size());
    change(
        () -> {
          List<ByteSlice> waiting = new ArrayList<>(entries.size());
          for (ByteSlice entry : entries) {
            Entry.clampReadTime(entry, now);
            if (!Entry.isEvent(entry)
                || (waiting.isEmpty()
                    && merge.canBypass(partition, settled)
                    && isBefore(deadline))) {
              apply(entry);
            } else {
              waiting.add(entry);
            }
          }
          merge.add(partition, waiting);
          release(deadline);
        });
  }

  /** Whether it has work to do even if no entry comes. */
  boolean isBusy() {
    return merge.held() > 0 || !busy.isEmpty();
  }

  /** Whether it ran out of time while entries were ready. */
  boolean isOverrun() {
    return overrun;
  }

  /** Does that work within a time budget. */
  void poll(Duration budget) {
    long deadline = System.nanoTime() + budget.toNanos();
    for (Member member : List.copyOf(busy)) {
      if (isBefore(deadline)) {
        change(() -> poll(member));
      }
    }
    if (merge.held() > 0) {
      shared.lagTracker.want();
      change(() -> release(deadline));
    }
  }

  int held() {
    return held;
  }

  Set<String> sites() {
    return Set.copyOf(members.keySet());
  }

  /** Applies a quick function to a twin, under the lock. */
  <T> T read(String site, Function<TwinState, T> part) {
    return locked(() -> part.apply(requireNonNull(members.get(site)).stored.state));
  }

  /**
   * A copy of a twin that has also had its held events, up to the first reading that comes after
   * {@code effort} is spent. Empty if the site has had none at all.
   */
  Optional<TwinState> copy(String site, Duration effort, boolean evenInBacklog) {
    List<ByteSlice> waiting = new ArrayList<>();
    // In a backlog each read would learn all over what the twin is about to.
    if (overrun && !evenInBacklog && members.containsKey(site)) {
      return locked(
          () -> {
            TwinState copy = requireNonNull(members.get(site)).stored.state.copy();
            copy.omit(merge.held());
            return Optional.of(copy);
          });
    }
    Optional<TwinState> known =
        locked(
            () -> {
              waiting.addAll(merge.held() <= MAX_INCLUDED ? merge.entries() : List.of());
              return Optional.ofNullable(members.get(site))
                  .map(member -> member.stored.state.copy());
            });
    List<Entry> own =
        waiting.stream()
            .sorted(Comparator.comparingLong(Entry::time))
            .map(bytes -> Entry.decode(bytes, plan::prefix))
            .filter(entry -> entry.site().equals(site))
            .toList();
    if (own.isEmpty() || (known.isEmpty() && whyRefused(site).isPresent())) {
      return known;
    }
    TwinState copy = known.orElseGet(() -> TwinState.initial(plan, site));
    copy.applyHeld(own, effort);
    return Optional.of(copy);
  }

  void close() {
    merge.close();
    shared.load.twins.addAndGet(-members.size());
  }

  /** Releases at least two entries, so that readings, which come singly, cannot accumulate. */
  private void release(long deadline) {
    long[] settled = shared.lagTracker.settled();
    boolean more = true;
    for (int gone = 0; more && (gone < 2 || isBefore(deadline)); gone++) {
      ByteSlice next = merge.poll(settled);
      more = next != null;
      if (next != null) {
        apply(next);
      }
    }
    overrun = more && merge.held() > 0;
  }

  private static boolean isBefore(long deadline) {
    return deadline - System.nanoTime() > 0;
  }

  private void apply(ByteSlice bytes) {
    Entry entry = Entry.decode(bytes, plan::prefix);
    Member member = members.get(entry.site());
    if (member == null) {
      Optional<String> whyRefused = whyRefused(entry.site());
      if (whyRefused.isPresent()) {
        refuse(entry, whyRefused.get());
        return;
      }
      member = join(entry.site(), new Journal(entry.site(), name -> new SegmentedLog(name, store)));
    }
    if (entry.content() instanceof Entry.Reset) {
      reset(member);
      return;
    }
    member.stored.apply(entry, bytes, out);
    member.timer.follow();
    changed.add(member);
    if (lock.hasQueuedThreads()) {
      // A reader waits for one entry, and not for a whole chunk.
      lock.unlock();
      lock.lock();
    }
  }

  /** Why a site that has no twin here may not get one, if it may not. */
  private Optional<String> whyRefused(String site) {
    if (site.isEmpty() || plan.listedSites().contains(site)) {
      return Optional.empty();
    }
    if (isRetired(site) || shared.load.twins.get() < shared.instance.maxTwins()) {
      return plan.fault(site);
    }
    return Optional.of(
        "the site "
            + quote(site)
            + " is new, and this instance has its limit of "
            + shared.instance.maxTwins()
            + " twins; list the sites in the model, raise --max-twins, or add an instance");
  }

  private boolean isRetired(String site) {
    return !site.isEmpty() && plan.fault(site).isPresent();
  }

  private void refuse(Entry entry, String why) {
    if (entry.content() instanceof Entry.Skipped || entry.content() instanceof Entry.Reset) {
      return;
    }
    String reason = new Event.Origin(plan.prefix(entry.partition()), entry.offset()).says(why);
    String record =
        entry.content() instanceof Entry.Received received
            ? EventJson.write(received.event(), false)
            : entry.content() instanceof Entry.Unreadable unreadable ? unreadable.record() : "";
    out.accept(Publication.deadLetter(plan.twin(entry.site()), reason, record));
  }

  private void poll(Member member) {
    Optional<String> behind = shared.behind.get();
    if (behind.isEmpty()) {
      member.stored.reportLag(behind, out);
    }
    member.timer.poll(
        result -> {
          member.stored.reportLag(behind, out);
          result.publications(behind).forEach(out);
          Entry entry =
              new Entry(
                  member.stored.state.site, 0, -1, -1, new Entry.Forecasted(result.forecast()));
          member.stored.apply(entry, entry.bytes(), out);
        },
        shared.warnings);
    // One that is still busy goes to the back, so that each has its turn.
    busy.remove(member);
    changed.add(member);
  }

  private void reset(Member member) {
    member.stored.reset(out);
    busy.remove(member);
    changed.remove(member);
    shared.load.twins.decrementAndGet();
    shared.warnings.accept(
        join(member.stored.state.site, member.journal).stored.state.name() + " was reset");
  }

  private Member join(String site, Journal journal) {
    StoredTwin stored =
        new StoredTwin(
            plan,
            site,
            journal,
            changes -> shared.warnings.accept(plan.twin(site) + ": " + changes.describe()));
    EventCounts counts = stored.state.twin().intake().counts();
    // The twin without a site only counts the records that name none.
    if (counts.accepted() == 0 && counts.rejected() > 0 && !(site.isEmpty() && plan.hasSites())) {
      shared.warnings.accept(
          plan.twin(site)
              + " has rejected all "
              + counts.rejected()
              + " records so far, and will not read them again; to give them to a mended model,"
              + " serve it under another --group");
    }
    Member member = new Member(journal, stored, new ForecastTimer(stored.state, shared.forecaster));
    members.put(site, member);
    shared.load.twins.incrementAndGet();
    if (member.isBusy()) {
      busy.add(member);
    }
    return member;
  }

  /** Kafka Streams may commit after any call, so each leaves the store up to date. */
  private void change(Runnable work) {
    lock.lock();
    try {
      work.run();
      merge.flush();
      held = merge.held();
      for (Member member : changed) {

        member.stored.flush(System.nanoTime(), out);
        if (member.isBusy()) {
          busy.add(member);
        }
      }
      changed.clear();
    } finally {
      lock.unlock();
    }
  }

  private <T> T locked(Supplier<T> work) {
    lock.lock();
    try {
      return work.get();
    } finally {
      lock.unlock();
    }
  }
}
