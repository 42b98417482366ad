package dev.backchain.workload.formats;

import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.GraphLimits;
import java.io.IOException;
import java.util.MissingResourceException;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads GraphML and GEXF with the JDK's streaming parser. Both have elements {@code node} with an id, and {@code edge}
 * with a source and a target. The nodes of a nested graph count like any others.
 */
final class XmlGraphReader {
    /** Only these may hold nodes and edges. Any other element holds data, which may use the same names. */
    private static final Set<String> STRUCTURE = Set.of("graphml", "gexf", "graph", "nodes", "edges", "node", "edge");

    private final XMLStreamReader xml;
    private final GraphBuilder graph;
    private final String rootName;
    private int depth;

    /** The depth of the element of data that is being skipped, or 0. */
    private int dataDepth;

    private boolean sawGraph;

    private XmlGraphReader(XMLStreamReader xml, GraphBuilder graph, String rootName) {
        this.xml = xml;
        this.graph = graph;
        this.rootName = rootName;
    }

    /** Reads a document whose outermost element has this name. */
    static void read(TextInput input, GraphBuilder graph, String rootName) {
        try (XmlText text = new XmlText(input)) {
            new XmlGraphReader(parsers().createXMLStreamReader(text), graph, rootName).read(text);
        } catch (XMLStreamException e) {
            String cause = String.valueOf(e.getMessage()).replaceFirst("(?s)^ParseError.*?Message: ", "");
            throw graph.error(
                    e.getLocation() == null ? 1 : e.getLocation().getLineNumber(),
                    "this is not well-formed XML: " + cause);
        } catch (MissingResourceException e) {
            // The JDK's parser throws this when it lacks the text for one of its errors.
            throw graph.error(1, "this is not well-formed XML");
        } catch (IOException e) {
            throw new InputException(input.name() + ": cannot be read: " + e.getMessage());
        }
        graph.warnOfUndeclared();
    }

    /** Makes parsers that load no other file and expand no entity of the document's own. */
    private static XMLInputFactory parsers() {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        // Exporters forget to declare prefixes such as viz, and nothing here depends on them.
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        // These two limits also count each &amp; of the document, and a large graph has many.
        factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
        return factory;
    }

    private void read(XmlText text) throws XMLStreamException {
        while (xml.hasNext()) {
            int event = xml.next();
            long line = xml.getLocation().getLineNumber();
            text.endOfPiece(line);
            if (event == XMLStreamConstants.START_ELEMENT) {
                start(line, xml.getLocalName().substring(xml.getLocalName().indexOf(':') + 1));
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                dataDepth = dataDepth == depth ? 0 : dataDepth;
                depth--;
            } else if (event == XMLStreamConstants.DTD) {
                throw graph.error(line, XmlText.OWN_DEFINITIONS);
            }
        }
    }

    private void start(long line, String name) {
        if (++depth > GraphLimits.MAX_DEPTH) {
            throw graph.error(line, GraphLimits.TOO_DEEP);
        }
        if (depth == 1 && !name.equals(rootName)) {
            throw graph.error(line, "expected the element '" + rootName + "', not " + Suggest.quote(name));
        }
        if (dataDepth > 0) {
            return;
        }
        dataDepth = STRUCTURE.contains(name) ? 0 : depth;
        switch (name) {
            case "graph" -> startGraph(line);
            case "node" -> {
                int vertex = graph.declare(line, required(line, "a node", "id"));
                String label = xml.getAttributeValue(null, "label");
                if (label != null) {
                    graph.label(vertex, label);
                }
            }
            case "edge" -> {
                int source = graph.vertex(line, required(line, "an edge", "source"));
                graph.edge(line, source, graph.vertex(line, required(line, "an edge", "target")));
                if (has("directed", "false") || has("type", "undirected") || has("type", "mutual")) {
                    graph.undirected(line);
                }
            }
            case "hyperedge" ->
                throw graph.error(line, "a hyperedge has no one source and target, so it cannot be a pointer");
            case "locator" ->
                throw graph.error(line, "this part of the graph is in another file, which is never loaded");
            default -> {}
        }
    }

    private void startGraph(long line) {
        if (depth == 2 && sawGraph) {
            throw graph.error(line, GraphFormat.SECOND_GRAPH);
        }
        sawGraph = true;
        if (has("edgedefault", "undirected")
                || has("defaultedgetype", "undirected")
                || has("defaultedgetype", "mutual")) {
            graph.undirected(line);
        }
    }

    private boolean has(String attribute, String value) {
        return value.equals(xml.getAttributeValue(null, attribute));
    }

    private String required(long line, String what, String attribute) {
        String value = xml.getAttributeValue(null, attribute);
        if (value == null || value.isEmpty()) {
            throw graph.error(line, what + " has no " + attribute);
        }
        return value;
    }
}
