package dev.gemel.des.process;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The variables of one simulation, by their full names. */
final class VariableRegistry {
  private static final int MAX_LISTED = 10;

  private final Map<String, Variable> variables = new LinkedHashMap<>();

  Variable add(Variable variable) {
    if (variables.putIfAbsent(variable.name(), variable) != null) {
      throw new IllegalArgumentException(
          "there is a variable "
              + variable.name()
              + " already; choose another name, or make it in a component of its own");
    }
    return variable;
  }

  Map<String, Variable> under(String prefix) {
    Map<String, Variable> found = new LinkedHashMap<>(variables);
    found.keySet().removeIf(name -> !name.startsWith(prefix));
    return Collections.unmodifiableMap(found);
  }

  static String report(double now, Collection<Variable> variables, List<SimProcess> processes) {
    List<Variable> used = variables.stream().filter(variable -> variable.n() > 0).toList();
    String name =
        "%-"
            + Math.max(
                8, used.stream().mapToInt(variable -> variable.name().length()).max().orElse(0))
            + "s";
    StringBuilder text = new StringBuilder("at time " + now + "\n");
    text.append(
        String.format(
            name + " %11s".repeat(5) + "\n", "variable", "n", "mean", "sd", "min", "max"));
    for (Variable v : used) {
      text.append(
          String.format(
              Locale.ROOT,
              name + " %11.5g".repeat(5) + "\n",
              v.name(),
              v.n(),
              v.mean(),
              v.sd(),
              v.min(),
              v.max()));
    }
    processes.stream()
        .limit(MAX_LISTED)
        .forEach(process -> text.append(process.describe()).append('\n'));
    if (processes.size() > MAX_LISTED) {
      text.append("and ").append(processes.size() - MAX_LISTED).append(" more processes\n");
    }
    return text.toString();
  }
}
