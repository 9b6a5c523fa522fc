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
  record Surroundings(
      ServingPlan plan,
      Instance instance,
      LagTracker progress,
      ScheduledForecaster reviewer,
      Load load,
      Consumer<String> warnings) {}

  /** How many twins, and events held for merging, the whole instance has. */
  record Load(AtomicInteger twins, AtomicInteger held) {}

  private static final class Member {
    final StoredTwin stored;
    final ForecastTimer agenda;

    /** Whether it is among the changed. */
    boolean noted;

    Member(StoredTwin stored, ForecastTimer agenda) {
      this.stored = stored;
      this.agenda = agenda;
    }

    boolean isBusy() {
      return stored.isUntidy() || agenda.isBusy();
    }
  }

  private final Surroundings around;
  private final ServingPlan plan;
  private final SegmentedLog.Store store;
  private final Consumer<Publication> out;
  private final Map<String, Member> members = new ConcurrentHashMap<>();
  private final Set<Member> busy = new LinkedHashSet<>();
  private final List<Member> changed = new ArrayList<>();
  private final PartitionMerge merge;

  private volatile boolean overrun;

  /** Whether the last entry was an entity's event, and no other twin has had one in this call. */
  private boolean brisk;

  /** Fair, or a backlog would shut readers out. */
  private final ReentrantLock lock = new ReentrantLock(true);

  /** Takes up the store's records. It writes and publishes nothing yet. */
  Shard(
      Surroundings around,
      Iterator<Map.Entry<String, byte[]>> records,
      SegmentedLog.Store store,
      Consumer<Publication> out) {
    this.around = around;
    this.store = store;
    this.out = out;
    plan = around.plan;
    Map<String, SegmentedLog> stored = SegmentedLog.open(records, store);
    Set<String> names = Set.copyOf(stored.keySet());
    Function<String, SegmentedLog> tapes =
        name -> requireNonNullElse(stored.remove(name), new SegmentedLog(name, store));
    merge =
        new PartitionMerge(
            tapes,
            names,
            Event.micros(plan.file().model().feed().lateness()),
            Math.round(1000 * plan.file().serving().idleAfter()),
            around.load.held);
    for (String site : names.stream().map(Journal::site).flatMap(Optional::stream).toList()) {
      if (isRetired(site)) {
        around.warnings.accept(
            plan.twin(site) + " is no longer among the sites; its state stays in Kafka, unused");
      } else {
        join(site, tapes);
      }
    }
  }

  /**
   * Takes a chunk of entries from the relay, which are all of one partition. What cannot go on
   * within about so long is held.
   */
  void take(byte[] chunk, Duration budget) {
    long deadline = System.nanoTime() + budget.toNanos();
    long now = System.currentTimeMillis();
    long[] settled = around.progress.settled();
    List<ByteSlice> entries = Chunk.blocks(chunk);
    int partition = Entry.partition(entries.get(0));
    around.progress.relayed(entries.size());
    change(
        () -> {
          List<ByteSlice> waiting = new ArrayList<>(entries.size());
          for (ByteSlice entry : entries) {
            Entry.clampReadTime(entry, now);
            if (!Entry.isEvent(entry)
                || (waiting.isEmpty()
                    && merge.isNeedless(partition, settled)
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

  /** Whether it has work that no further entry needs to bring on. */
  boolean isBusy() {
    return merge.held() > 0 || !busy.isEmpty();
  }

  /** Whether it ran out of time for entries that could go on. */
  boolean isOverrun() {
    return overrun;
  }

  /** Does that work for about so long. */
  void attend(Duration budget) {
    long deadline = System.nanoTime() + budget.toNanos();
    for (Member member : List.copyOf(busy)) {
      if (isBefore(deadline)) {
        change(() -> attend(member));
      }
    }
    if (merge.held() > 0) {
      around.progress.want();
      change(() -> release(deadline));
    }
  }

  int held() {
    return locked(merge::held);
  }

  Set<String> sites() {
    return Set.copyOf(members.keySet());
  }

  /** Reads something small off a twin as it stands. */
  <T> T read(String site, Function<TwinState, T> part) {
    return locked(() -> part.apply(requireNonNull(members.get(site)).stored.state));
  }

  /**
   * A copy of a twin that has also had its held events, up to the first reading that comes after
   * {@code effort} is spent. Empty if the site has had none at all.
   */
  Optional<TwinState> copy(String site, Duration effort) {
    List<ByteSlice> held = new ArrayList<>();
    Optional<TwinState> known =
        locked(
            () -> {
              held.addAll(merge.held() <= MAX_INCLUDED ? merge.entries() : List.of());
              return Optional.ofNullable(members.get(site))
                  .map(member -> new TwinState(member.stored.state));
            });
    List<Entry> own =
        held.stream()
            .sorted(Comparator.comparingLong(Entry::time))
            .map(bytes -> Entry.decode(bytes, plan::prefix))
            .filter(entry -> entry.site().equals(site))
            .toList();
    if (own.isEmpty() || (known.isEmpty() && bar(site).isPresent())) {
      return known;
    }
    TwinState copy = known.orElseGet(() -> new TwinState(plan, site));
    copy.anticipate(own, effort);
    return Optional.of(copy);
  }

  void close() {
    merge.close();
    around.load.twins.addAndGet(-members.size());
  }

  /** Two go on however late it is, so that readings, which come singly, cannot pile up. */
  private void release(long deadline) {
    long[] settled = around.progress.settled();
    boolean more = true;
    for (int gone = 0; more && (gone < 2 || hasTime(deadline, gone)); gone++) {
      ByteSlice next = merge.poll(settled);
      more = next != null;
      if (next != null) {
        apply(next);
      }
    }
    overrun = more && merge.held() > 0;
  }

  /** The clock is slow to read beside an event, and few of one twin's events in a row are slow. */
  private boolean hasTime(long deadline, int gone) {
    return (brisk && gone % 8 != 0) || isBefore(deadline);
  }

  private static boolean isBefore(long deadline) {
    return deadline - System.nanoTime() > 0;
  }

  private void apply(ByteSlice bytes) {
    Entry entry = Entry.decode(bytes, plan::prefix);
    Member member = members.get(entry.site());
    if (member == null) {
      Optional<String> bar = bar(entry.site());
      if (bar.isPresent()) {
        refuse(entry, bar.get());
        return;
      }
      member = join(entry.site(), name -> new SegmentedLog(name, store));
    }
    member.stored.apply(entry, bytes, out);
    member.agenda.follow();
    note(member);
    brisk =
        changed.size() == 1
            && entry.content() instanceof Entry.Received heard
            && heard.event().type().concernsEntity();
    if (lock.hasQueuedThreads()) {
      // A reader waits for one entry, and not for a whole chunk.
      lock.unlock();
      lock.lock();
    }
  }

  private void note(Member member) {
    if (!member.noted) {
      member.noted = true;
      changed.add(member);
    }
  }

  /** Why a site that has no twin here may not get one, if it may not. */
  private Optional<String> bar(String site) {
    if (site.isEmpty() || plan.listedSites().contains(site)) {
      return Optional.empty();
    }
    if (isRetired(site) || around.load.twins.get() < around.instance.maxTwins()) {
      return plan.fault(site);
    }
    return Optional.of(
        "the site "
            + quote(site)
            + " is new, and this instance has its limit of "
            + around.instance.maxTwins()
            + " twins; list the sites in the model, raise --max-twins, or add an instance");
  }

  private boolean isRetired(String site) {
    return !site.isEmpty() && plan.fault(site).isPresent();
  }

  private void refuse(Entry entry, String why) {
    if (entry.content() instanceof Entry.Skipped) {
      return;
    }
    String reason = new Event.Origin(plan.prefix(entry.partition()), entry.offset()).says(why);
    String record =
        entry.content() instanceof Entry.Received heard
            ? EventJson.write(heard.event(), false)
            : entry.content() instanceof Entry.Unreadable unreadable ? unreadable.record() : "";
    out.accept(Publication.deadLetter(plan.twin(entry.site()), reason, record));
  }

  private void attend(Member member) {
    member.agenda.attend(
        result -> {
          result.publications().forEach(out);
          Entry entry =
              new Entry(
                  member.stored.state.site(), 0, -1, -1, new Entry.Forecasted(result.review()));
          member.stored.apply(entry, entry.bytes(), out);
        },
        around.warnings);
    // One that is still busy goes to the back, so that each has its turn.
    busy.remove(member);
    note(member);
  }

  private Member join(String site, Function<String, SegmentedLog> tapes) {
    StoredTwin stored =
        new StoredTwin(
            plan,
            site,
            new Journal(site, tapes),
            changes -> around.warnings.accept(plan.twin(site) + ": " + changes.describe()));
    EventCounts counts = stored.state.twin().intake().counts();
    // The twin of no site is only there to count what names none.
    if (counts.accepted() == 0 && counts.rejected() > 0 && !(site.isEmpty() && plan.hasSites())) {
      around.warnings.accept(
          plan.twin(site)
              + " has rejected all "
              + counts.rejected()
              + " records so far, and will not read them again; to give them to a mended model,"
              + " serve it under another --group");
    }
    Member member = new Member(stored, new ForecastTimer(stored.state, around.reviewer));
    members.put(site, member);
    around.load.twins.incrementAndGet();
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
      for (Member member : changed) {
        member.noted = false;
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
