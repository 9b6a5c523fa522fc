package dev.gemel.twin.internal.naming;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Where the sources and stations of saved state stand in the model of today. They are matched by
 * name; one that is gone is -1. A model's only source may change its name.
 */
public final class Renumbering {
  private final Model model;
  private final int[] sources;
  private final int[] stations;

  /** From what {@link #names} saved. */
  public Renumbering(Saved names, Model model) {
    this.model = model;
    List<String> saved = names.texts("sources");
    sources =
        saved.size() == 1 && model.sources().size() == 1
            ? new int[1]
            : places(saved, model.sourceNames());
    stations = places(names.texts("stations"), model.stationNames());
  }

  public static Saved names(Model model) {
    return new Saved()
        .putTexts("sources", model.sourceNames())
        .putTexts("stations", model.stationNames());
  }

  public Model model() {
    return model;
  }

  public int source(int saved) {
    return sources[saved];
  }

  public int station(int saved) {
    return stations[saved];
  }

  /** Whether a source has been taken away. */
  public boolean losesSource() {
    return Arrays.stream(sources).anyMatch(place -> place < 0);
  }

  /** Passes on the saved part of each source that is still there, with its place today. */
  public void forSources(List<Saved> parts, ObjIntConsumer<Saved> action) {
    forEach(parts, sources, action);
  }

  public void forStations(List<Saved> parts, ObjIntConsumer<Saved> action) {
    forEach(parts, stations, action);
  }

  /** A value for each of today's stations: the one at its saved index, or else a new one. */
  public <T> List<T> byStation(IntFunction<T> saved, Supplier<T> absent) {
    return reorder(stations, model.stations().size(), saved, absent);
  }

  private static <T> List<T> reorder(
      int[] indexes, int size, IntFunction<T> saved, Supplier<T> absent) {
    List<T> values = new ArrayList<>(Stream.generate(absent).limit(size).toList());
    for (int i = 0; i < indexes.length; i++) {
      if (indexes[i] >= 0) {
        values.set(indexes[i], saved.apply(i));
      }
    }
    return values;
  }

  private static void forEach(List<Saved> parts, int[] places, ObjIntConsumer<Saved> action) {
    for (int i = 0; i < places.length; i++) {
      if (places[i] >= 0) {
        action.accept(parts.get(i), places[i]);
      }
    }
  }

  private static int[] places(List<String> saved, List<String> today) {
    return saved.stream().mapToInt(today::indexOf).toArray();
  }
}
