package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The words by which machines report their states. Case, spaces and punctuation do not matter. */
@Internal
public record StateMap(Map<String, ReportedState> words) {
  private static final Pattern IGNORED = Pattern.compile("\\.0+$|[^\\p{L}\\p{N}]+");

  public static final StateMap USUAL =
      new StateMap(
          Stream.of(ReportedState.values())
              .collect(Collectors.toUnmodifiableMap(ReportedState::label, state -> state)));

  /** ISA-TR88.00.02, by name and by the number of {@code StateCurrent}. */
  public static final StateMap PACKML =
      USUAL
          .with(ReportedState.RUNNING, "6 execute")
          .with(
              ReportedState.IDLE,
              "3 starting 4 5 suspended 13 suspending 14 unsuspending 15 resetting 16 completing"
                  + " 17 complete completed")
          .with(
              ReportedState.DOWN, "1 clearing 8 aborting 9 aborted 10 holding 11 held 12 unholding")
          .with(ReportedState.PLANNED, "2 stopped 7 stopping")
          .with(ReportedState.UNKNOWN, "0 undefined");

  /** The values of MTConnect's {@code EXECUTION}. */
  public static final StateMap MTCONNECT =
      USUAL
          .with(ReportedState.RUNNING, "active")
          .with(
              ReportedState.IDLE,
              "ready wait program_completed program_stopped optional_stop program_optional_stop")
          .with(ReportedState.DOWN, "interrupted feed_hold stopped")
          .with(ReportedState.UNKNOWN, "unavailable");

  public Optional<ReportedState> find(String word) {
    ReportedState exact = words.get(word);
    return Optional.ofNullable(exact == null ? words.get(normalised(word)) : exact);
  }

  public StateMap with(String word, ReportedState state) {
    Map<String, ReportedState> more = new HashMap<>(words);
    more.put(normalised(word), state);
    return new StateMap(Map.copyOf(more));
  }

  private StateMap with(ReportedState state, String several) {
    StateMap map = this;
    for (String word : several.split(" ", -1)) {
      map = map.with(word, state);
    }
    return map;
  }

  private static String normalised(String word) {
    return (word.startsWith("-") ? "-" : "")
        + IGNORED.matcher(word.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
