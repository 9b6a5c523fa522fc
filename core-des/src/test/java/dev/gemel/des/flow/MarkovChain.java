package dev.gemel.des.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** The stationary distribution of a small continuous-time chain, by uniformisation. */
final class MarkovChain {
  /** Lists the moves out of a state, each with its rate. */
  interface Transitions {
    void from(int[] state, ObjDoubleConsumer<int[]> move);
  }

  private record Move(int from, int to, double rate) {}

  private final List<int[]> states = new ArrayList<>();
  private double[] probabilities;

  MarkovChain(int[] start, Transitions transitions) {
    Map<String, Integer> indexes = new HashMap<>();
    ToIntFunction<int[]> index =
        state ->
            indexes.computeIfAbsent(
                Arrays.toString(state),
                key -> {
                  states.add(state);
                  return states.size() - 1;
                });
    indexes.put(Arrays.toString(start), 0);
    states.add(start);
    List<Move> moves = new ArrayList<>();
    for (int i = 0; i < states.size(); i++) {
      int from = i;
      transitions.from(
          states.get(i),
          (to, rate) -> {
            if (rate > 0) {
              moves.add(new Move(from, index.applyAsInt(to), rate));
            }
          });
    }
    double fastest =
        1.01
            * Collections.max(
                moves.stream()
                    .collect(
                        Collectors.groupingBy(Move::from, Collectors.summingDouble(Move::rate)))
                    .values());
    probabilities = new double[states.size()];
    probabilities[0] = 1;
    for (double change = 1; change > 1e-11; ) {
      double[] next = probabilities.clone();
      for (Move move : moves) {
        next[move.from] -= probabilities[move.from] * move.rate / fastest;
        next[move.to] += probabilities[move.from] * move.rate / fastest;
      }
      change = MathArrays.distance1(next, probabilities);
      probabilities = next;
    }
  }

  double mean(ToDoubleFunction<int[]> value) {
    return IntStream.range(0, states.size())
        .mapToDouble(i -> probabilities[i] * value.applyAsDouble(states.get(i)))
        .sum();
  }
}
