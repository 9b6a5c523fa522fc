package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.inference.fit.FittedInput;
import dev.gemel.inference.fit.Form;
import dev.gemel.inference.sample.Bin;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code gemel fit --save} writes and a model reads. docs/fitting.md gives the format.
 *
 * @param unit of all its values: ms, s, m, h or d
 * @param groups by name, which is empty for a sample that was not divided
 */
public record PosteriorFile(String unit, Map<String, FittedInput> groups) {
  private static final String FORMAT = "gemel-posterior";
  private static final String MEND = "; write it again with gemel fit --save";
  private static final int MAX_CHARACTERS = 200_000_000;
  private static final long MAX_OBSERVATIONS = 10_000_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  public String toJson() {
    ObjectNode json =
        JSON.createObjectNode().put("format", FORMAT).put("version", 1).put("unit", unit);
    ObjectNode all = json.putObject("groups");
    groups.forEach(
        (name, input) -> {
          ObjectNode group = all.putObject(name).put("resolution", input.resolution());
          ArrayNode sample = group.putArray("sample");
          input
              .bins()
              .forEach(
                  bin ->
                      sample
                          .addArray()
                          .add(closed(bin.low()))
                          .add(closed(bin.high()))
                          .add(bin.count()));
          ArrayNode families = group.putArray("families");
          for (FittedInput.Member member : input.members()) {
            ObjectNode family =
                families
                    .addObject()
                    .put("family", member.form().family().label())
                    .put("weight", member.weight());
            family.set("parameters", JSON.valueToTree(names(member.form())));
            family.set("draws", JSON.valueToTree(member.draws()));
          }
        });
    return json + "\n";
  }

  private static @Nullable Double closed(double end) {
    return Double.isInfinite(end) ? null : end;
  }

  private static List<String> names(Form form) {
    return form.parameters().stream().map(Parameter::name).toList();
  }

  static PosteriorFile read(Path path) {
    return parse(
        TextFile.read(
            path, MAX_CHARACTERS, "this is too large for a posterior file" + MEND, warning -> {}),
        path.toString());
  }

  /** {@code path} stands for the text in messages. */
  public static PosteriorFile parse(String text, String path) {
    try {
      JsonNode json =
          JSON.reader()
              .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .readTree(TextFile.trim(text));
      if (!json.path("format").asText().equals(FORMAT)) {
        throw new BadInputException(path + " is not a posterior file" + MEND);
      }
      if (json.path("version").asDouble() != 1) {
        throw new BadInputException(
            path
                + " has version "
                + quote(json.path("version").asText())
                + ", and this Gemel reads version 1; use a newer Gemel");
      }
      Map<String, FittedInput> groups = new LinkedHashMap<>();
      json.path("groups")
          .properties()
          .forEach(group -> groups.put(TextFile.clean(group.getKey()), input(group.getValue())));
      require(!groups.isEmpty(), "groups");
      return new PosteriorFile(
          Lengths.unit(json.path("unit").asText())
              .orElseThrow(() -> new IllegalArgumentException("'unit' is missing or wrong")),
          groups);
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          path
              + (e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNr())
              + ": this is not valid JSON"
              + MEND);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(path + " is damaged: " + e.getMessage() + MEND);
    }
  }

  private static FittedInput input(JsonNode json) {
    List<Bin> bins =
        items(json, "sample")
            .map(
                bin ->
                    new Bin(
                        bin.path(0).isNull()
                            ? Double.NEGATIVE_INFINITY
                            : number(bin.path(0), "sample"),
                        bin.path(1).isNull()
                            ? Double.POSITIVE_INFINITY
                            : number(bin.path(1), "sample"),
                        (int) number(bin.path(2), "sample")))
            .toList();
    require(
        bins.stream().allMatch(bin -> bin.low() <= bin.high())
            && bins.stream().anyMatch(bin -> Double.isFinite(bin.high()))
            && bins.stream().mapToLong(Bin::count).sum() <= MAX_OBSERVATIONS,
        "sample");
    double resolution = number(json.path("resolution"), "resolution");
    require(resolution >= 0, "resolution");
    List<FittedInput.Member> members = items(json, "families").map(PosteriorFile::member).toList();
    require(
        members.isEmpty() || members.stream().anyMatch(member -> member.weight() > 0.005),
        "weight");
    return new FittedInput(members, bins, resolution);
  }

  private static FittedInput.Member member(JsonNode json) {
    List<String> parameters = items(json, "parameters").map(JsonNode::asText).toList();
    Form form =
        new Form(
            Family.named(json.path("family").asText())
                .orElseThrow(
                    () ->
                        new IllegalArgumentException(
                            "there is no family " + quote(json.path("family").asText()))),
            parameters.contains("shift"));
    require(parameters.equals(names(form)), "parameters");
    List<List<Double>> draws =
        items(json, "draws")
            .map(draw -> draw.valueStream().map(value -> number(value, "draws")).toList())
            .toList();
    require(
        !draws.isEmpty() && draws.stream().allMatch(draw -> draw.size() == parameters.size()),
        "draws");
    FittedInput.Member member =
        new FittedInput.Member(form, number(json.path("weight"), "weight"), draws);
    require(member.distributions().stream().allMatch(draw -> draw.max() >= 0), "draws");
    return member;
  }

  private static Stream<JsonNode> items(JsonNode json, String key) {
    require(json.path(key).isArray(), key);
    return json.path(key).valueStream();
  }

  private static double number(JsonNode json, String key) {
    require(json.isNumber() && Double.isFinite(json.asDouble()), key);
    return json.asDouble();
  }

  private static void require(boolean sound, String key) {
    if (!sound) {
      throw new IllegalArgumentException("'" + key + "' is missing or wrong");
    }
  }
}
