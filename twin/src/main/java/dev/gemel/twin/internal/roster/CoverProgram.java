package dev.gemel.twin.internal.roster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.integer.IntegerStrategy;

/**
 * The set-covering problem of Dantzig (1954): the cheapest whole numbers of people on shifts that
 * give enough servers in each period. Parts that share no period, such as days, are solved apart.
 */
final class CoverProgram {
  /** Past this, the best solution so far is taken, with the bound of the linear relaxation. */
  private static final int MAX_MILLIS = 5000;

  private static final double ROUNDING = 1e-6;

  static {
    // Otherwise the library writes a notice about the hardware to standard output.
    System.setProperty("shut.up.ojAlgo", "true");
  }

  /** That some paths together have at least so many servers in a period. */
  record Need(Set<String> paths, int period, int servers) {}

  /** {@code bound} is a cost that no solution is below. */
  record Cover(List<Integer> people, double bound) {}

  /** A sum over shifts, by their indexes, and its least value. */
  private record Row(Map<Integer, Double> terms, double least) {}

  private final List<ShiftOption> shifts;
  private final Map<List<Row>, Cover> solved = new HashMap<>();

  CoverProgram(List<ShiftOption> shifts) {
    this.shifts = shifts;
  }

  /** A need that the shifts cannot meet is met as far as they can. */
  Cover solve(List<Need> needs) {
    List<List<Row>> parts = new ArrayList<>();
    List<Set<Integer>> members = new ArrayList<>();
    for (Row row : needs.stream().map(this::row).filter(row -> row.least > 0).toList()) {
      List<Row> part = new ArrayList<>();
      Set<Integer> own = new HashSet<>(row.terms.keySet());
      for (int i = parts.size() - 1; i >= 0; i--) {
        if (!Collections.disjoint(members.get(i), row.terms.keySet())) {
          part.addAll(parts.remove(i));
          own.addAll(members.remove(i));
        }
      }
      part.add(row);
      parts.add(part);
      members.add(own);
    }
    int[] people = new int[shifts.size()];
    double bound = 0;
    for (List<Row> part : parts) {
      Cover cover = solved.computeIfAbsent(part, this::solvePart);
      Arrays.setAll(people, shift -> people[shift] + cover.people.get(shift));
      bound += cover.bound;
    }
    return new Cover(IntStream.of(people).boxed().toList(), bound);
  }

  /** Equal coefficients let the right side be rounded up, which tightens the relaxation. */
  private Row row(Need need) {
    Map<Integer, Double> terms = new TreeMap<>();
    double most = 0;
    for (int i = 0; i < shifts.size(); i++) {
      Double share = shifts.get(i).cover().get(need.period);
      if (share != null && need.paths.contains(shifts.get(i).path())) {
        terms.put(i, share);
        most += share * shifts.get(i).most();
      }
    }
    double least = Math.min(need.servers, most) - ROUNDING;
    if (terms.values().stream().distinct().count() == 1) {
      least = Math.ceil(least / terms.values().iterator().next());
      terms.replaceAll((shift, share) -> 1.0);
    }
    return new Row(terms, least);
  }

  private Cover solvePart(List<Row> rows) {
    List<Integer> columns =
        rows.stream().flatMap(row -> row.terms.keySet().stream()).distinct().sorted().toList();
    Optimisation.Result relaxed = program(rows, columns, false).minimise();
    if (!relaxed.getState().isFeasible()) {
      throw new IllegalStateException("the relaxation of a cover is " + relaxed.getState());
    }
    List<Integer> rounded = pruned(rows, columns, relaxed);
    if (cost(rounded) <= relaxed.getValue() * (1 + 10 * ROUNDING)) {
      return new Cover(rounded, cost(rounded));
    }
    ExpressionsBasedModel program = program(rows, columns, true);
    long began = System.nanoTime();
    Optimisation.Result whole = program.minimise();
    boolean proved =
        whole.getState().isOptimal() && System.nanoTime() - began < 1_000_000L * MAX_MILLIS;
    List<Integer> found = whole.getState().isFeasible() ? pruned(rows, columns, whole) : rounded;
    List<Integer> best = cost(found) < cost(rounded) ? found : rounded;
    return new Cover(best, proved ? cost(best) : relaxed.getValue());
  }

  private ExpressionsBasedModel program(List<Row> rows, List<Integer> columns, boolean whole) {
    ExpressionsBasedModel program = new ExpressionsBasedModel();
    program.options.time_abort = MAX_MILLIS;
    program.options.time_suffice = MAX_MILLIS;
    // One thread makes the choice between equally cheap solutions repeatable.
    program.options.integer(IntegerStrategy.DEFAULT.withParallelism(() -> 1));
    for (int shift : columns) {
      program
          .addVariable()
          .lower(0)
          .upper(shifts.get(shift).most())
          .weight(shifts.get(shift).cost())
          .integer(whole);
    }
    for (Row row : rows) {
      Expression sum = program.addExpression().lower(row.least);
      row.terms.forEach(
          (shift, share) -> sum.set(Collections.binarySearch(columns, shift), (double) share));
    }
    return program;
  }

  /** A solution rounded up, and then without those who are not needed, the dearest first. */
  private List<Integer> pruned(
      List<Row> rows, List<Integer> columns, Optimisation.Result solution) {
    int[] people = new int[shifts.size()];
    for (int i = 0; i < columns.size(); i++) {
      people[columns.get(i)] = (int) Math.ceil(solution.doubleValue(i) - ROUNDING / 100);
    }
    for (int shift :
        columns.stream().sorted(Comparator.comparingDouble(i -> -shifts.get(i).cost())).toList()) {
      while (people[shift] > 0
          && rows.stream()
              .allMatch(
                  row ->
                      !row.terms.containsKey(shift)
                          || spare(row, people) >= row.terms.getOrDefault(shift, 0.0))) {
        people[shift]--;
      }
    }
    return IntStream.of(people).boxed().toList();
  }

  private static double spare(Row row, int[] people) {
    return row.terms.entrySet().stream()
            .mapToDouble(term -> term.getValue() * people[term.getKey()])
            .sum()
        - row.least;
  }

  double cost(List<Integer> people) {
    return IntStream.range(0, shifts.size())
        .mapToDouble(i -> shifts.get(i).cost() * people.get(i))
        .sum();
  }
}
