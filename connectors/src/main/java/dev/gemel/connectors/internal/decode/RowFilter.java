package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Leaves out the rows that {@code log.skip} names, and the steps of Slurm's jobs. */
final class RowFilter {
  private static final Pattern JOB_STEP =
      Pattern.compile("(\\d[\\d_+]*)\\.(?:batch|extern|interactive|\\d+)");

  private final List<Map<Integer, String>> skipRules = new ArrayList<>();

  /** The id of the last job that had a row, if the table is Slurm's; otherwise null. */
  private @Nullable String job;

  RowFilter(MappingRules rules, String entityColumn, ToIntFunction<String> position) {
    job = Field.normalised(entityColumn).matches("jobid(?:raw)?") ? "" : null;
    for (Map<String, String> rule : rules.skip()) {
      Map<Integer, String> cells = new HashMap<>();
      rule.forEach((column, value) -> cells.put(position.applyAsInt(column), value));
      skipRules.add(cells);
    }
  }

  /** Why a row is left out, if it is. Rows must come in order. */
  Optional<RowNote> skips(Row row, Supplier<String> entity) {
    if (job != null) {
      Matcher step = JOB_STEP.matcher(entity.get());
      if (step.matches() && step.group(1).equals(job)) {
        return Optional.of(RowNote.JOB_STEP);
      }
      job = entity.get();
    }
    Predicate<Map.Entry<Integer, String>> holds =
        cell -> TextFile.clean(row.cell(cell.getKey())).equals(cell.getValue());
    return !skipRules.isEmpty()
            && skipRules.stream().anyMatch(rule -> rule.entrySet().stream().allMatch(holds))
        ? Optional.of(RowNote.SKIPPED)
        : Optional.empty();
  }
}
