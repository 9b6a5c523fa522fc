package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.log.LogLayout;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Covariate;
import dev.gemel.twin.model.GivenAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads the attributes that a model declares, and those that it gives a source. */
final class AttributeKeys {
  private static final int MAX_ATTRIBUTES = 50;

  private AttributeKeys() {}

  static List<Attribute> declared(Node node) {
    if (node.entries().isEmpty() || node.entries().size() > MAX_ATTRIBUTES) {
      throw node.fault(
          "name from 1 to "
              + MAX_ATTRIBUTES
              + ", each with its kind, like {tokens: number, topic: category}");
    }
    List<Attribute> attributes = new ArrayList<>();
    node.entries()
        .forEach(
            (name, kind) -> {
              if (!isName(name)) {
                throw kind.fault(
                    quote(name)
                        + " cannot name an attribute; choose another name, and give its column"
                        + " under log.attributes");
              }
              attributes.add(
                  new Attribute(name, kind.choice(Map.of("number", false, "category", true))));
            });
    return attributes;
  }

  static boolean isName(String name) {
    return ModelKeys.isName(name)
        && !name.equalsIgnoreCase(Event.DUE)
        && !LogLayout.FIELDS.contains(name.toLowerCase(Locale.ROOT));
  }

  static GivenAttributes given(Node node, CovariateKeys covariates) {
    if (node.entries().isEmpty()) {
      throw node.fault(
          "give each a value, shares or a distribution, like {tokens: 200, topic: {billing: 0.3,"
              + " other: 0.7}}");
    }
    Map<Integer, Distribution> distributions = new TreeMap<>();
    List<String> labels = new ArrayList<>();
    node.entries()
        .forEach(
            (name, keys) -> {
              Covariate attribute = covariates.attribute(name, keys, false);
              boolean category = attribute.kind() == Covariate.Kind.CATEGORY;
              if (keys.is("learn")) {
                return;
              }
              if (!category
                  && keys.entries().keySet().stream()
                      .anyMatch(key -> Character.isLetter(key.charAt(0)))) {
                distributions.put(attribute.index(), DistributionKeys.unitless(keys));
                return;
              }
              Map<Double, Double> weights = new TreeMap<>();
              (keys.entries().isEmpty() ? Map.of(keys.text(), keys.with("1")) : keys.entries())
                  .forEach(
                      (value, weight) -> {
                        weights.merge(
                            category ? Attribute.code(value) : weight.with(value).number(),
                            weight.positive(),
                            Double::sum);
                        labels.addAll(category ? List.of(value) : List.of());
                      });
              distributions.put(attribute.index(), DistributionKeys.empirical(weights));
            });
    return new GivenAttributes(distributions, labels);
  }
}
