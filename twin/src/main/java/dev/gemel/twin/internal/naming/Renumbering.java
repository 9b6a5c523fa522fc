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
 * Maps the indexes of sources and stations in saved state to those of the current model. They are
 * matched by name; one that is gone maps to -1. A model's only source may change its name.
 */
public final class Renumbering {
  private final Model model;
  private final int[] sources;
  private final int[] stations;
  private final int[] attributes;

  /** From what {@link #names} saved. */
  public Renumbering(Saved names, Model model) {
    this.model = model;
    List<String> saved = names.texts("sources");
    sources =
        saved.size() == 1 && model.sources().size() == 1
            ? new int[1]
            : indexes(saved, model.sourceNames());
    stations = indexes(names.texts("stations"), model.stationNames());
    attributes =
        indexes(
            names.values().containsKey("attributes") ? names.texts("attributes") : List.of(),
            attributeKeys(model));
  }

  public static Saved names(Model model) {
    Saved names =
        new Saved()
            .putTexts("sources", model.sourceNames())
            .putTexts("stations", model.stationNames());
    return model.attributes().isEmpty()
        ? names
        : names.putTexts("attributes", attributeKeys(model));
  }

  /** A number and a category of one name are not the same attribute. */
  private static List<String> attributeKeys(Model model) {
    return model.attributes().stream()
        .map(each -> (each.category() ? "category " : "number ") + each.name())
        .toList();
  }

  /** An entity's saved attributes in the current order. New ones are unknown. */
  public double[] attributes(double[] saved) {
    return unbox(
        reorder(
            attributes,
            model.attributes().size(),
            i -> i < saved.length ? saved[i] : Double.NaN,
            () -> Double.NaN));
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
    return Arrays.stream(sources).anyMatch(index -> index < 0);
  }

  /** Passes on the saved part of each source that remains, with its current index. */
  public void forSources(List<Saved> parts, ObjIntConsumer<Saved> action) {
    forEach(parts::get, sources, action);
  }

  public void forStations(List<Saved> parts, ObjIntConsumer<Saved> action) {
    forEach(parts::get, stations, action);
  }

  /** A value for each current station: the one at its saved index, or else a new one. */
  public <T> List<T> byStation(IntFunction<T> saved, Supplier<T> absent) {
    return reorder(stations, model.stations().size(), saved, absent);
  }

  public <T> List<T> bySource(IntFunction<T> saved, Supplier<T> absent) {
    return reorder(sources, model.sources().size(), saved, absent);
  }

  public static double[] unbox(List<Double> values) {
    return values.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static <T> List<T> reorder(
      int[] indexes, int size, IntFunction<T> saved, Supplier<T> absent) {
    List<T> values = new ArrayList<>(Stream.generate(absent).limit(size).toList());
    forEach(saved, indexes, (value, index) -> values.set(index, value));
    return values;
  }

  private static <T> void forEach(IntFunction<T> saved, int[] indexes, ObjIntConsumer<T> action) {
    for (int i = 0; i < indexes.length; i++) {
      if (indexes[i] >= 0) {
        action.accept(saved.apply(i), indexes[i]);
      }
    }
  }

  private static int[] indexes(List<String> saved, List<String> current) {
    return saved.stream().mapToInt(current::indexOf).toArray();
  }
}
