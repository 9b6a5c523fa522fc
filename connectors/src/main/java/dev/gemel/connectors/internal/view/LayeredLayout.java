package dev.gemel.connectors.internal.view;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.IdentityHashMap;
import org.eclipse.elk.alg.layered.LayeredLayoutProvider;
import org.eclipse.elk.alg.layered.options.LayeredMetaDataProvider;
import org.eclipse.elk.alg.layered.options.LayeredOptions;
import org.eclipse.elk.alg.layered.options.NodePlacementStrategy;
import org.eclipse.elk.core.data.LayoutMetaDataService;
import org.eclipse.elk.core.options.Direction;
import org.eclipse.elk.core.options.EdgeRouting;
import org.eclipse.elk.core.util.BasicProgressMonitor;
import org.eclipse.elk.graph.ElkEdge;
import org.eclipse.elk.graph.ElkEdgeSection;
import org.eclipse.elk.graph.ElkNode;
import org.eclipse.elk.graph.util.ElkGraphUtil;

/** Places a graph by ELK's layered algorithm (Sugiyama, Tagawa and Toda, 1981). */
final class LayeredLayout {
  /** Width over height, of the space that a drawing gets. */
  private static final double ASPECT = 1.2;

  /** A drawing that is no wider than this is not shrunk much. */
  private static final double FITS = 1000;

  private final ElkNode graph = ElkGraphUtil.createGraph();
  private final IdentityHashMap<ObjectNode, ElkNode> nodes = new IdentityHashMap<>();
  private final IdentityHashMap<ObjectNode, ElkEdge> edges = new IdentityHashMap<>();

  LayeredLayout() {
    graph.setProperty(LayeredOptions.EDGE_ROUTING, EdgeRouting.POLYLINE);
    graph.setProperty(LayeredOptions.SPACING_NODE_NODE, 18.0);
    graph.setProperty(LayeredOptions.SPACING_NODE_NODE_BETWEEN_LAYERS, 24.0);
    graph.setProperty(LayeredOptions.SPACING_EDGE_EDGE, 5.0);
    graph.setProperty(LayeredOptions.SPACING_EDGE_NODE, 8.0);
    graph.setProperty(
        LayeredOptions.NODE_PLACEMENT_STRATEGY, NodePlacementStrategy.NETWORK_SIMPLEX);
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
    double across = layOut(Direction.RIGHT);
    if (across > FITS && layOut(Direction.DOWN) > across) {
      layOut(Direction.RIGHT);
    }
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

  /** Returns the width of the smallest space that holds the result. */
  private double layOut(Direction direction) {
    graph.setDimensions(0, 0);
    graph.setProperty(LayeredOptions.DIRECTION, direction);
    new LayeredLayoutProvider().layout(graph, new BasicProgressMonitor());
    return Math.max(graph.getWidth(), ASPECT * graph.getHeight());
  }

  static {
    // It registers the options' defaults and how to copy them.
    LayoutMetaDataService.getInstance()
        .registerLayoutMetaDataProviders(new LayeredMetaDataProvider());
  }
}
