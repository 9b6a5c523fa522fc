package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The parts that wait at an assembly station until their kit is whole. */
final class Kits {
  private final Rules.Kit kit;
  private final Entities entities;

  /** The classes of a kit by class, its lead first, and how many of each class it needs. */
  private final int[] classes;

  private final int[] needed;
  private final FifoQueue[] parts;

  /** Otherwise the lead of each open kit, by the id of its pieces or under 0. */
  private final Map<Long, Integer> leads;

  Kits(Rules.Kit kit, Entities entities, int sources) {
    this.kit = kit;
    this.entities = entities;
    classes = kit.byClass().keySet().stream().mapToInt(source -> source).toArray();
    needed =
        IntStream.range(0, sources).map(source -> kit.byClass().getOrDefault(source, 0)).toArray();
    parts =
        Stream.generate(() -> new FifoQueue(entities, 1)).limit(sources).toArray(FifoQueue[]::new);
    leads = new HashMap<>();
  }

  Kits(Kits other, Entities entities) {
    kit = other.kit;
    this.entities = entities;
    classes = other.classes;
    needed = other.needed;
    parts = Stream.of(other.parts).map(line -> line.copy(entities)).toArray(FifoQueue[]::new);
    leads = new HashMap<>(other.leads);
  }

  /** Returns the lead of the kit that this part completes, or {@link Entities#NONE}. */
  int add(int part) {
    entities.get(part).state = Entity.HELD;
    return classes.length > 0 ? addByClass(part) : addAny(part);
  }

  /** A lead that is not yet in a line counts its parts in its link. */
  private int addAny(int part) {
    long key = kit.siblings() ? entities.get(part).id : 0;
    int lead = leads.computeIfAbsent(key, open -> part);
    if (lead != part) {
      entities.attach(part, lead);
    }
    entities.get(lead).next = lead == part ? 1 : entities.get(lead).next + 1;
    return entities.get(lead).next < kit.parts()
        ? Entities.NONE
        : requireNonNull(leads.remove(key));
  }

  /** A class that is no part of the kit is served alone. */
  private int addByClass(int part) {
    if (needed[entities.get(part).source] == 0) {
      return part;
    }
    parts[entities.get(part).source].add(part);
    for (int source : classes) {
      if (parts[source].size() < needed[source]) {
        return Entities.NONE;
      }
    }
    int lead = Entities.NONE;
    for (int source : classes) {
      for (int i = 0; i < needed[source]; i++) {
        int next = parts[source].removeFirst();
        lead = lead == Entities.NONE ? next : lead;
        if (next != lead) {
          entities.attach(next, lead);
        }
      }
    }
    return lead;
  }
}
