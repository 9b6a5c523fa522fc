package dev.gemel.des.flow;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts that wait at an assembly station until their kit is complete. */
final class Kits extends Copyable<Kits> {
  private final Rules.Kit kit;
  private Entities entities;

  /** For a kit by class: its classes, the lead's first, and how many of each class it needs. */
  private final int[] classes;

  private final int[] needed;
  private FifoQueue[] parts;

  /** For other kits: the lead's slot of each incomplete one, by the id of its pieces or else 0. */
  private Map<Long, Integer> leads = new HashMap<>();

  Kits(Rules.Kit kit, Entities entities, int sources) {
    this.kit = kit;
    this.entities = entities;
    classes = kit.byClass().keySet().stream().mapToInt(source -> source).toArray();
    needed =
        IntStream.range(0, sources).map(source -> kit.byClass().getOrDefault(source, 0)).toArray();
    parts =
        Stream.generate(() -> new FifoQueue(entities, 1)).limit(sources).toArray(FifoQueue[]::new);
  }

  Kits copy(Entities others) {
    Kits copy = shallowCopy();
    copy.entities = others;
    copy.parts = Stream.of(parts).map(queue -> queue.copy(others)).toArray(FifoQueue[]::new);
    copy.leads = new HashMap<>(leads);
    return copy;
  }

  /** Returns the lead of the kit that this part completes, if it completes one. */
  @Nullable Entity add(Entity part) {
    part.state = Entity.GROUPED;
    return classes.length > 0 ? addByClass(part) : addAny(part);
  }

  private @Nullable Entity addAny(Entity part) {
    long key = kit.siblings() ? part.id : 0;
    Entity lead = entities.get(leads.computeIfAbsent(key, absent -> part.slot));
    if (lead != part) {
      entities.attach(part, lead);
    }
    lead.members = lead == part ? 1 : lead.members + 1;
    if (lead.members < kit.parts()) {
      return null;
    }
    leads.remove(key);
    return lead;
  }

  /** A class that is no part of the kit is served alone. */
  private @Nullable Entity addByClass(Entity part) {
    if (needed[part.source] == 0) {
      return part;
    }
    parts[part.source].add(part);
    for (int source : classes) {
      if (parts[source].size() < needed[source]) {
        return null;
      }
    }
    Entity lead = null;
    for (int source : classes) {
      for (int i = 0; i < needed[source]; i++) {
        Entity next = parts[source].removeFirst();
        lead = lead == null ? next : lead;
        if (next != lead) {
          entities.attach(next, lead);
        }
      }
    }
    return lead;
  }
}
