package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.internal.state.ByteSlice;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.Journal;
import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.watch.RecordedTwin;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A twin whose every change goes into its journal, from which it can be built again. */
final class StoredTwin {
  private static final long MIN_CHECKPOINT_GAP = TimeUnit.MILLISECONDS.toNanos(500);

  final TwinState state;
  private final Journal journal;
  private final List<Publication> unsent = new ArrayList<>(0);

  /** What the current entry has published. */
  private final List<Publication> published = new ArrayList<>(0);

  private final Consumer<Publication> gather = published::add;

  /** Whether the checkpoint is of another model, so that no entry may be added to it. */
  private boolean outdated;

  private long lastCheckpoint = System.nanoTime() - MIN_CHECKPOINT_GAP;

  /** Loads the journal. {@code changed} is told if the current model cannot keep all of it. */
  StoredTwin(
      ServingPlan plan, String site, Journal journal, Consumer<RecordedTwin.Changes> changed) {
    this.journal = journal;
    try {
      Optional<Saved> stored = journal.checkpoint();
      state = stored.isEmpty() ? TwinState.initial(plan, site) : new TwinState(plan, site);
      stored.ifPresent(saved -> load(saved, changed));
    } catch (DamagedStateException e) {
      throw new BadInputException(
          "the stored state of "
              + plan.twin(site)
              + " is damaged ("
              + e.getMessage()
              + "); start afresh under another --group");
    } catch (RuntimeException e) {
      throw new LoadException(plan.twin(site), e);
    }
  }

  /** A fault of Gemel's, met while it loaded state that may well be intact. */
  static final class LoadException extends IllegalStateException {
    LoadException(String twin, RuntimeException cause) {
      super("loading " + twin + " failed; its stored state is unchanged", cause);
    }
  }

  /** Replaces all that it has stored by a twin that knows nothing. It is of no use afterwards. */
  void reset(Consumer<Publication> out) {
    state.clearAlerts(out);
    journal.begin(new TwinState(state.plan(), state.site).save());
  }

  /** The journal cannot tell of lag, so a change takes a checkpoint. */
  void reportLag(Optional<String> why, Consumer<Publication> out) {
    if (why.isPresent() != state.isLagging()) {
      state.reportLag(why, out);
      checkpoint(out);
    }
  }

  /** Whether it should soon have a new checkpoint. */
  boolean needsCheckpoint() {
    return outdated || journal.isLong();
  }

  /** {@code bytes} are those of the entry. The store may lack it until {@link #flush}. */
  void apply(Entry entry, ByteSlice bytes, Consumer<Publication> out) {
    state.apply(entry, gather);
    ByteSlice kept = published.isEmpty() ? bytes : publish(entry, bytes, out);
    if (outdated || kept == null || !journal.add(kept)) {
      checkpoint(out);
    }
  }

  /** Returns what the journal should keep of the entry; null if a checkpoint must. */
  private @Nullable ByteSlice publish(Entry entry, ByteSlice bytes, Consumer<Publication> out) {
    List<Publication> all = List.copyOf(published);
    published.clear();
    all.forEach(out);
    // No journalled entry raised an alert, so any that a replay raises must be published.
    if (all.stream().anyMatch(each -> each.output() == OutputTopic.ALERTS)) {
      return null;
    }
    return isRefused(entry) ? refusal(entry, all.get(0).reason()) : bytes;
  }

  /**
   * Brings the store up to date. {@code now} is a {@link System#nanoTime}. A journal that grew
   * quickly also replays quickly, so checkpoints are rate-limited.
   */
  void flush(long now, Consumer<Publication> out) {
    if (outdated || (journal.isLong() && now - lastCheckpoint >= MIN_CHECKPOINT_GAP)) {
      checkpoint(out);
      lastCheckpoint = now;
    }
    journal.flush();
  }

  private boolean isRefused(Entry entry) {
    return entry.content() instanceof Entry.Unreadable
        || (entry.content() instanceof Entry.Received received
            && !state.twin().intake().fits(received.event()));
  }

  /** The record is in the dead letters, so a replay under a later model must not accept it. */
  private static ByteSlice refusal(Entry entry, String reason) {
    return entry.with(new Entry.Unreadable(reason, "")).bytes();
  }

  private void checkpoint(Consumer<Publication> out) {
    journal.begin(state.save());
    outdated = false;
    unsent.forEach(out);
    unsent.clear();
  }

  private void load(Saved saved, Consumer<RecordedTwin.Changes> changed) {
    RecordedTwin.Changes changes = state.load(saved);
    state.sendLateRejections(unsent::add);
    Saved twin = saved.part("twin");
    boolean renamed = !state.twin().hasNamesOf(twin);
    for (ByteSlice bytes : journal.entries()) {
      Entry kept = Entry.decode(bytes, state.plan()::prefix);
      replay(
          renamed && kept.content() instanceof Entry.Received received
              ? kept.with(new Entry.Received(RecordedTwin.spelledOut(received.event(), twin)))
              : kept);
    }
    state.clearObsoleteAlerts(unsent::add);
    outdated = changes.any() || renamed || !unsent.isEmpty();
    if (changes.any()) {
      changed.accept(changes);
    }
  }

  private void replay(Entry entry) {
    state.apply(
        entry,
        publication -> {
          if (publication.output() == OutputTopic.ALERTS
              || (entry.content() instanceof Entry.Received && isRefused(entry))) {
            unsent.add(publication);
          }
        });
  }
}
