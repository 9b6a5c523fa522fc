package dev.gemel.connectors.internal.table;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * An XES event log (IEEE 1849): a row for each event, with its trace's attributes under {@code
 * case:} and their names. Nested attributes are passed over.
 */
final class XesSource implements RowSource {
  private static final int DEEPEST = 100;
  private static final int MAX_ATTRIBUTES = 10_000;

  /** The most characters that one tag, or the text between two, may take. */
  private static final int MAX_LENGTH = 10_000_000;

  private final Reader text;
  private final XMLStreamReader xml;
  private final String name;
  private final Deque<String> path = new ArrayDeque<>();
  private final Map<String, String> trace = new LinkedHashMap<>();
  private final Map<String, String> event = new LinkedHashMap<>();
  private long sinceTag;
  private long line;

  XesSource(Reader text, String name) {
    this.text = text;
    this.name = name;
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty("jdk.xml.maxElementDepth", 2 * DEEPEST);
    // These count even &amp;, and with no declarations there is nothing else to count.
    factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
    factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
    try {
      xml =
          factory.createXMLStreamReader(
              new FilterReader(text) {
                @Override
                public int read(char[] block, int from, int length) throws IOException {
                  sinceTag += length;
                  if (sinceTag > MAX_LENGTH) {
                    throw new BadInputException(
                        name
                            + ": a tag or text is over the limit of "
                            + MAX_LENGTH
                            + " characters; export the log again");
                  }
                  return super.read(block, from, length);
                }
              });
    } catch (XMLStreamException e) {
      throw broken(name, e);
    }
  }

  static boolean recognises(String start) {
    return Pattern.compile("\\s*<(\\?xml|!--|!DOCTYPE|log[\\s>])").matcher(start).lookingAt();
  }

  @Override
  public @Nullable Row next() {
    try {
      while (xml.hasNext()) {
        int token = xml.next();
        if (token == XMLStreamConstants.DTD) {
          throw fault(
              "XML with a DOCTYPE can declare entities, and is refused; remove that declaration");
        }
        if (token == XMLStreamConstants.START_ELEMENT) {
          sinceTag = 0;
          enter(xml.getLocalName());
        } else if (token == XMLStreamConstants.END_ELEMENT && leave().equals("event")) {
          Map<String, String> all = new LinkedHashMap<>(trace);
          all.putAll(event);
          return new Row(
              line,
              List.copyOf(all.keySet()),
              List.copyOf(all.values()),
              all.isEmpty() ? "the event has no attributes; remove it" : null);
        }
      }
      return null;
    } catch (XMLStreamException e) {
      throw broken(name, e);
    }
  }

  private String leave() {
    if ("trace".equals(path.peek())) {
      trace.clear();
    }
    return path.pop();
  }

  private void enter(String element) {
    if (path.isEmpty() && !element.equals("log")) {
      throw fault("this XML is not an XES log, which begins with <log>; export it as XES or CSV");
    }
    if (path.size() >= DEEPEST || trace.size() + event.size() > MAX_ATTRIBUTES) {
      throw fault(
          "the limits are "
              + DEEPEST
              + " levels and "
              + MAX_ATTRIBUTES
              + " attributes of an event; export the log without the rest");
    }
    String key = xml.getAttributeValue(null, "key");
    String value = TextFile.trim(requireNonNullElse(xml.getAttributeValue(null, "value"), ""));
    if (element.equals("trace")) {
      trace.clear();
      // A trace with no name is still one entity.
      trace.put(
          "case:concept:name",
          "trace at line "
              + xml.getLocation().getLineNumber()
              + ":"
              + xml.getLocation().getColumnNumber());
    } else if (element.equals("event")) {
      event.clear();
      line = xml.getLocation().getLineNumber();
    } else if (key != null && "trace".equals(path.peek())) {
      trace.put("case:" + key, value);
    } else if (key != null && "event".equals(path.peek())) {
      event.put(key, value);
    }
    path.push(element);
  }

  private BadInputException fault(String message) {
    return new BadInputException(
        name + ", line " + xml.getLocation().getLineNumber() + ": " + message);
  }

  private static BadInputException broken(String name, XMLStreamException cause) {
    return new BadInputException(
        name
            + (cause.getLocation() == null ? "" : ", line " + cause.getLocation().getLineNumber())
            + ": this XML is damaged or cut short; export the log again");
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
