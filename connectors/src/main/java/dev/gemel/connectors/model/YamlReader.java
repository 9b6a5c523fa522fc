package dev.gemel.connectors.model;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Parses YAML into nodes. It builds no objects, and bounds what aliases can unfold into. */
final class YamlReader {
  private static final int MAX_NODES = 200_000;
  private static final int DEEPEST = 20;

  private static final Pattern LISTS =
      Pattern.compile(
          "sites(\\.names)?|metrics|holidays|shifts\\..+\\.(days|start)|rules\\..+\\.set|log\\.\\w+|.+\\.(route|holidays|to\\.shortest|to\\.all"
              + "|by|per|ends_at|serves|members|concurrent|demand|signals|maintain)");

  private final IntFunction<String> placeOfLine;
  private int nodes;

  private YamlReader(IntFunction<String> placeOfLine) {
    this.placeOfLine = placeOfLine;
  }

  /** The text's top node, which will stand at {@code path}. */
  static Node parse(String text, String path, IntFunction<String> placeOfLine) {
    LoaderOptions options = new LoaderOptions();
    options.setMaxAliasesForCollections(10_000);
    try {
      var top = new Yaml(options).compose(new StringReader(text));
      return top == null
          ? new Node(placeOfLine.apply(1), path, "", Map.of())
          : new YamlReader(placeOfLine).convert(top, top.getStartMark(), path, 0);
    } catch (MarkedYAMLException e) {
      Mark mark = e.getProblemMark();
      Mark start = e.getContextMark();
      String context =
          start == null || start.getLine() == mark.getLine()
              ? ""
              : " (" + e.getContext() + " that begins on line " + (start.getLine() + 1) + ")";
      throw new BadInputException(
          placeOfLine.apply(mark.getLine() + 1)
              + ": not valid YAML: "
              + e.getProblem()
              + context
              + "; check the indentation (spaces, not tabs), colons and brackets");
    } catch (YAMLException e) {
      throw new BadInputException(
          placeOfLine.apply(1)
              + ": not valid YAML: "
              + e.getMessage()
              + "; a model is plain text, a few levels deep");
    }
  }

  private Node convert(org.yaml.snakeyaml.nodes.Node raw, Mark key, String path, int depth) {
    String place = placeOfLine.apply(key.getLine() + 1);
    if (raw instanceof ScalarNode scalar) {
      nodes++;
      return new Node(
          place,
          path,
          scalar.getTag().equals(Tag.NULL) ? "" : TextFile.clean(scalar.getValue()),
          Map.of());
    }
    Node map = new Node(place, path, null, new LinkedHashMap<>());
    if (++nodes > MAX_NODES || depth > DEEPEST) {
      throw map.fault(
          "the model is past the limit of "
              + MAX_NODES
              + " values or "
              + DEEPEST
              + " levels; check its aliases");
    }
    if (raw instanceof SequenceNode list && LISTS.matcher(path).matches()) {
      for (var item : list.getValue()) {
        String index = "[" + (map.entries().size() + 1) + "]";
        map.entries().put(index, convert(item, item.getStartMark(), path + index, depth + 1));
      }
      return map;
    }
    if (!(raw instanceof MappingNode mapping)) {
      throw map.fault(
          "a model has no lists here; write 'name: value' lines, without dashes or square"
              + " brackets");
    }
    Map<String, Node> inherited = new LinkedHashMap<>();
    for (NodeTuple entry : mapping.getValue()) {
      Mark at = entry.getKeyNode().getStartMark();
      String name = convert(entry.getKeyNode(), at, path, depth + 1).text();
      boolean merge = entry.getKeyNode().getTag().equals(Tag.MERGE);
      Node value = convert(entry.getValueNode(), at, merge ? path : map.pathTo(name), depth + 1);
      if (merge) {
        inherited.putAll(value.entries());
      } else if (map.entries().putIfAbsent(name, value) != null) {
        throw value.fault("this key is there twice; remove or rename one");
      }
    }
    inherited.forEach(map.entries()::putIfAbsent);
    return map;
  }
}
