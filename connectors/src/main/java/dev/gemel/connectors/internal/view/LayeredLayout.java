package dev.gemel.connectors.internal.view;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.IdentityHashMap;
import org.eclipse.elk.alg.layered.LayeredLayoutProvider;
import org.eclipse.elk.alg.layered.options.LayeredMetaDataProvider;
import org.eclipse.elk.alg.layered.options.LayeredOptions;
import org.eclipse.elk.core.data.LayoutMetaDataService;
import org.eclipse.elk.core.options.Direction;
import org.eclipse.elk.core.options.EdgeRouting;
import org.eclipse.elk.core.util.BasicProgressMonitor;
import org.eclipse.elk.graph.ElkEdge;
import org.eclipse.elk.graph.ElkEdgeSection;
import org.eclipse.elk.graph.ElkNode;
import org.eclipse.elk.graph.util.ElkGraphUtil;

/**
 * Places a graph from left to right, by ELK's layered algorithm (Sugiyama, Tagawa and Toda, 1981).
 */
final class LayeredLayout {
  private final ElkNode graph = ElkGraphUtil.createGraph();
  private final IdentityHashMap<ObjectNode, ElkNode> nodes = new IdentityHashMap<>();
  private final IdentityHashMap<ObjectNode, ElkEdge> edges = new IdentityHashMap<>();

  LayeredLayout() {
    graph.setProperty(LayeredOptions.DIRECTION, Direction.RIGHT);
    graph.setProperty(LayeredOptions.EDGE_ROUTING, EdgeRouting.POLYLINE);
    graph.setProperty(LayeredOptions.SPACING_NODE_NODE, 18.0);
    graph.setProperty(LayeredOptions.SPACING_NODE_NODE_BETWEEN_LAYERS, 36.0);
    graph.setProperty(LayeredOptions.THOROUGHNESS, 3);
  }

  void addNode(ObjectNode json, double width, double height) {
    ElkNode node = ElkGraphUtil.createNode(graph);
    node.setDimensions(width, height);
    nodes.put(json, node);
  }

  /** An edge with more weight is more likely to point forward, and to be straight. */
  void addEdge(ObjectNode json, ObjectNode from, ObjectNode to, int weight) {
    ElkEdge edge =
        ElkGraphUtil.createSimpleEdge(
            requireNonNull(nodes.get(from)), requireNonNull(nodes.get(to)));
    edge.setProperty(LayeredOptions.PRIORITY_DIRECTION, weight);
    edge.setProperty(LayeredOptions.PRIORITY_STRAIGHTNESS, weight);
    edges.put(json, edge);
  }

  /** Writes the size of the drawing, the box of each node and the points of each edge. */
  void placeIn(ObjectNode drawing) {
    new LayeredLayoutProvider().layout(graph, new BasicProgressMonitor());
    drawing.put("width", Math.ceil(graph.getWidth())).put("height", Math.ceil(graph.getHeight()));
    nodes.forEach(
        (json, node) ->
            json.putArray("box")
                .add(Math.round(node.getX()))
                .add(Math.round(node.getY()))
                .add(node.getWidth())
                .add(node.getHeight()));
    edges.forEach(
        (json, edge) -> {
          ArrayNode points = json.putArray("points");
          for (ElkEdgeSection section : edge.getSections()) {
            points
                .addArray()
                .add(Math.round(section.getStartX()))
                .add(Math.round(section.getStartY()));
            section
                .getBendPoints()
                .forEach(
                    bend ->
                        points
                            .addArray()
                            .add(Math.round(bend.getX()))
                            .add(Math.round(bend.getY())));
            points.addArray().add(Math.round(section.getEndX())).add(Math.round(section.getEndY()));
          }
        });
  }

  static {
    // It registers the options' defaults and how to copy them.
    LayoutMetaDataService.getInstance()
        .registerLayoutMetaDataProviders(new LayeredMetaDataProvider());
  }
}
