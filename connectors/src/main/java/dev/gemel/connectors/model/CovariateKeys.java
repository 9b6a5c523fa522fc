package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Cases;
import dev.gemel.twin.model.Covariate;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the names of what durations and routes depend on, and tables of their cases. */
record CovariateKeys(List<Attribute> attributes, List<String> stations, List<String> teams) {
  private static final int MAX_REGRESSORS = 40;
  private static final String VISITED = "visited";

  CovariateKeys withTeams(List<String> names) {
    return new CovariateKeys(attributes, stations, names);
  }

  /** Whether {@code by} lists names, and is not a table of given values. */
  static boolean isList(Node by) {
    return by.scalar() != null || by.entries().isEmpty() || by.has("[1]");
  }

  List<Covariate> regressors(Node list) {
    List<Covariate> all =
        list.items().stream()
            .flatMap(
                item ->
                    item.is(VISITED) && index(VISITED) < 0
                        ? stations.stream().map(station -> covariate(VISITED + "." + station, item))
                        : Stream.of(covariate(item.text(), item)))
            .distinct()
            .toList();
    if (all.size() > MAX_REGRESSORS) {
      throw list.fault(
          "this is "
              + all.size()
              + " things to depend on, and the limit is "
              + MAX_REGRESSORS
              + "; name fewer, and single stations like visited."
              + stations.get(0));
    }
    return all;
  }

  /** A declared attribute goes before a built-in one of the same name. */
  Covariate covariate(String name, Node at) {
    int index = index(name);
    if (index >= 0) {
      return new Covariate(
          name,
          attributes.get(index).category() ? Covariate.Kind.CATEGORY : Covariate.Kind.NUMBER,
          index,
          List.of());
    }
    int station =
        name.startsWith(VISITED + ".")
            ? stations.indexOf(name.substring(VISITED.length() + 1))
            : -1;
    if (station >= 0) {
      return new Covariate(name, Covariate.Kind.VISITS, station, List.of());
    } else if (name.equals("team") && !teams.isEmpty()) {
      return new Covariate(name, Covariate.Kind.TEAM, -1, teams);
    }
    return switch (name) {
      case "time_of_day" -> Covariate.TIME_OF_DAY;
      case "weekday" -> new Covariate(name, Covariate.Kind.WEEKDAY, -1, List.of());
      case "queue" -> new Covariate(name, Covariate.Kind.QUEUE, -1, List.of());
      case "class" ->
          throw at.fault(
              "classes are told apart already; take it out, or give a class its own value under"
                  + " 'classes'");
      default ->
          throw at.fault(
              "unknown attribute "
                  + quote(name)
                  + "; declare it at the top, like attributes: {"
                  + (name.length() < 30 ? name : "size")
                  + ": number}, or among a station's signals, or "
                  + Suggestion.of(
                      name,
                      Stream.of(
                              attributes.stream().map(Attribute::name),
                              Stream.of("time_of_day", "weekday", "queue", "team")
                                  .limit(teams.isEmpty() ? 3 : 4),
                              stations.stream().map(each -> VISITED + "." + each))
                          .flatMap(names -> names)
                          .toList()));
    };
  }

  /** A declared attribute. With {@code number} it must be one. */
  Covariate attribute(String name, Node at, boolean number) {
    Covariate found = covariate(name, at);
    if (!found.isAttribute() || (number && found.kind() != Covariate.Kind.NUMBER)) {
      throw at.fault(
          quote(name)
              + " cannot stand here; name an attribute that is declared"
              + (number ? " as a number" : ""));
    }
    return found;
  }

  /** A table of one covariate's cases, which may have a line for {@code otherwise}. */
  <T> Cases<T> cases(String name, Node table, Function<Node, T> value, Supplier<T> otherwise) {
    Covariate covariate = covariate(name, table);
    NavigableMap<Double, T> cases = new TreeMap<>();
    table
        .entries()
        .forEach(
            (key, node) -> {
              if (!key.equals("otherwise")
                  && cases.put(key(covariate, node.with(key)), value.apply(node)) != null) {
                throw node.fault("this case is there twice; remove one");
              }
            });
    if (cases.isEmpty()) {
      throw table.fault("give a value for each case of " + name + ", each under its own key");
    }
    return new Cases<>(covariate, cases, table.find("otherwise").map(value).orElseGet(otherwise));
  }

  private static double key(Covariate covariate, Node key) {
    return switch (covariate.kind()) {
      case NUMBER, QUEUE, VISITS -> key.number();
      case CATEGORY -> Attribute.code(key.text());
      case TEAM, CLASS ->
          key.choice(
              covariate.levels().stream()
                  .collect(Collectors.toMap(level -> level, Attribute::code)));
      case WEEKDAY -> CalendarKeys.weekday(key.text(), key).getValue() - 1;
      case TIME_OF_DAY -> CalendarKeys.timeOfDay(key).toSecondOfDay() / 86_400.0;
    };
  }

  private int index(String name) {
    return attributes.stream().map(Attribute::name).toList().indexOf(name);
  }
}
