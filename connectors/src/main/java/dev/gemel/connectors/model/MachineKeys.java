package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.MachineSpec;
import dev.gemel.twin.model.ScrapSpec;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.ShortStopSpec;
import dev.gemel.twin.model.Timing;
import dev.gemel.twin.model.WearSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads what a station says of its servers as machines. */
final class MachineKeys {
  static final List<String> KEYS =
      List.of(
          "breakdowns",
          "signals",
          "scrap",
          "short_stops",
          "planned_stops",
          "ideal_cycle",
          "maintain");

  private static final int MAX_SIGNALS = 50;
  private static final int MAX_COVARIATES = 4;
  private static final double SHORT_STOP = 120;

  private final Node station;
  private final Map<String, Double> signals = new LinkedHashMap<>();
  private final @Nullable WearSpec wear;

  MachineKeys(Node station) {
    this.station = station;
    station.find("signals").ifPresent(this::declare);
    wear = breakdowns("wear").map(MachineKeys::wear).orElse(null);
  }

  private Optional<Node> breakdowns(String key) {
    return station
        .find("breakdowns")
        .flatMap(keys -> keys.allowing(List.of("up", "repair", "clock", "wear")).find(key));
  }

  /** A list of names, or by name either {@code learn} or the value at which it is held. */
  private void declare(Node node) {
    if (CovariateKeys.isList(node)) {
      node.items().forEach(item -> signals.put(signal(item), Double.NaN));
    } else {
      node.entries()
          .forEach(
              (name, value) ->
                  signals.put(
                      signal(value.with(name)), value.is("learn") ? Double.NaN : value.number()));
    }
    if (signals.size() > MAX_SIGNALS) {
      throw node.fault("the limit is " + MAX_SIGNALS + " signals; list fewer");
    }
  }

  private static String signal(Node name) {
    if (SensorNames.ALL.contains(name.text()) || !ModelKeys.isName(name.text())) {
      throw name.fault(
          quote(name.text())
              + " cannot name a signal; take another name, and map the sensor's under log.values");
    }
    return name.text();
  }

  private static WearSpec wear(Node node) {
    node.allowing(List.of("signal", "fails_at", "prior", "factor"));
    return new WearSpec(
        signal(node.get("signal", "vibration")),
        node.get("fails_at", "7.1").number(),
        TimingKeys.learned(
            node.without(List.of("signal", "fails_at")), null, Node::positiveSeconds, "30d"));
  }

  private boolean isSignal(String name) {
    return signals.containsKey(name) || (wear != null && wear.signal().equals(name));
  }

  /** The signals that an input's {@code by} lists. */
  private List<String> signalsOf(Node input) {
    List<Node> items =
        input.find("by").filter(CovariateKeys::isList).map(Node::items).orElse(List.of());
    List<String> names = items.stream().map(Node::text).filter(this::isSignal).distinct().toList();
    if (names.isEmpty()) {
      return names;
    }
    Node by = input.get("by", "");
    if (!TimingKeys.isLearned(input)) {
      throw by.fault("the effects of signals are learned; write learn: auto");
    } else if (items.stream().anyMatch(item -> !isSignal(item.text()))
        || TermKeys.KEYS.stream().filter(input::has).count() > 1) {
      throw by.fault(
          "an input that depends on signals cannot depend on anything else; list only this"
              + " station's signals");
    } else if (names.size() > MAX_COVARIATES) {
      throw by.fault("an input depends on at most " + MAX_COVARIATES + " signals; list fewer");
    }
    return names;
  }

  /** A duration as it is apart from signals. */
  Node withoutSignals(Node input) {
    return signalsOf(input).isEmpty() ? input : input.without(List.of("by"));
  }

  /** Adds the phases of breakdowns, if it has any. */
  void addPhases(Map<Phase, ByClass<Timing>> phases, TermKeys terms, Servers servers) {
    Node keys = station.find("breakdowns").orElse(null);
    if (keys == null) {
      return;
    } else if (servers instanceof Servers.Planned planned && planned.most() == Station.UNLIMITED) {
      throw keys.fault("unlimited servers cannot break down; give servers a number");
    }
    if (wear == null || keys.has("up")) {
      Node up = keys.get("up", "{exponential: {mean: 4h}}");
      phases.put(
          Phase.UP,
          ByClass.all(TimingKeys.aboveZero(terms.timing(withoutSignals(up), Phase.UP), up)));
    }
    phases.put(
        Phase.REPAIR,
        ByClass.all(terms.timing(keys.get("repair", "{constant: 15m}"), Phase.REPAIR)));
  }

  MachineSpec machines(List<String> classes, Servers servers) {
    station.find("planned_stops").ifPresent(keys -> requireFixed(keys, servers));
    Optional<Node> maintained = station.find("maintain");
    if (maintained.isPresent() && !station.has("breakdowns")) {
      throw maintained
          .get()
          .fault(
              "maintenance only helps against breakdowns, and it has none; to stop a server, set"
                  + " down=1");
    }
    return new MachineSpec(
        breakdowns("clock")
            .map(clock -> clock.choice(Map.of("calendar", false, "running", true)))
            .orElse(false),
        wear,
        station.find("scrap").map(this::scrap).orElse(null),
        station
            .find("short_stops")
            .filter(keys -> !keys.is("none"))
            .map(MachineKeys::shortStops)
            .orElse(null),
        station
            .find("planned_stops")
            .filter(keys -> keys.choice(Map.of("learn", true, "none", false)))
            .map(keys -> Learned.FREELY)
            .orElse(null),
        station
            .find("ideal_cycle")
            .map(keys -> idealCycle(keys, classes))
            .orElse(MachineSpec.NONE.idealCycle()),
        signals,
        station.find("service").map(this::signalsOf).orElse(List.of()),
        breakdowns("up").map(this::signalsOf).orElse(List.of()),
        maintained.stream()
            .flatMap(keys -> keys.items().stream())
            .map(Node::text)
            .collect(Collectors.toSet()));
  }

  private static void requireFixed(Node keys, Servers servers) {
    if (!(servers instanceof Servers.Planned planned) || planned.most() == Station.UNLIMITED) {
      throw keys.fault("planned stops are of known machines; give servers a number");
    }
  }

  private ScrapSpec scrap(Node node) {
    if (!TimingKeys.isLearned(node)) {
      return new ScrapSpec(node.share(), null, List.of());
    }
    TimingKeys.family(node, List.of());
    List<String> by = signalsOf(node);
    if (by.isEmpty() && node.has("by")) {
      throw node.get("by", "")
          .fault(
              "scrap can depend only on this station's signals; list them, like signals:"
                  + " [temperature]");
    }
    return new ScrapSpec(
        Double.NaN,
        TimingKeys.learned(node.without(List.of("by")), null, Node::positive, "0.02"),
        by);
  }

  private static ShortStopSpec shortStops(Node node) {
    if (!node.is("learn")) {
      node.allowing(
          node.has("every") || node.has("length")
              ? List.of("under", "every", "length")
              : List.of("under", "learn", "factor", "every"));
    }
    boolean given = node.has("every") || node.has("length");
    return new ShortStopSpec(
        node.find("under").map(Node::positiveSeconds).orElse(SHORT_STOP),
        given ? node.get("every", "10m").positiveSeconds() : Double.NaN,
        given ? node.get("length", "30s").positiveSeconds() : Double.NaN,
        node.find("factor").map(Node::positive).orElse(1.0));
  }

  private static ByClass<Double> idealCycle(Node node, List<String> classes) {
    if (node.scalar() != null) {
      return ByClass.all(node.positiveSeconds());
    }
    node.allowing(classes);
    Map<Integer, Double> own = new TreeMap<>();
    classes.forEach(name -> own.put(own.size(), node.get(name, "40s").positiveSeconds()));
    return new ByClass<>(null, own);
  }
}
