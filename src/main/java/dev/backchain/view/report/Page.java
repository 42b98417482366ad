package dev.backchain.view.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * Assembles a page as one HTML file. Everything that a user wrote is in the page's JSON, which the scripts use only as
 * text.
 */
enum Page {
    RUN("run.html", "report.js"),
    LIVE("run.html", "live.js"),
    CHARTS("charts.html", "charts.js");

    private static final String CYTOSCAPE = "/META-INF/resources/webjars/cytoscape/3.33.1/";
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
    private static final List<String> CHART_SCRIPTS =
            List.of("bar-drawing.js", "sweep.js", "heap-drawing.js", "buddy-tree.js", "timeline.js", "heap-steps.js");
    private static final List<String> RUN_SCRIPTS = List.of(
            "history.js",
            "reach.js",
            "messages.js",
            "words.js",
            "failures.js",
            "layout.js",
            "graph-style.js",
            "graph.js",
            "legend.js",
            "tables.js",
            "listing.js",
            "inspector.js",
            "diagram.js",
            "sequence.js",
            "memory-drawing.js",
            "memory.js",
            "plots.js",
            "controls.js",
            "presenting.js",
            "viewer.js");

    private final String body;
    private final String main;

    Page(String body, String main) {
        this.body = body;
        this.main = main;
    }

    /** {@code data} comes from {@link Json#object}. */
    String html(String data) {
        String script = script();
        String policy =
                "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; script-src 'sha256-"
                        + sha256(script) + "'" + (this == LIVE ? "; connect-src 'self'" : "");
        return "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                + "<meta http-equiv=\"Content-Security-Policy\" content=\"" + policy + "\">\n"
                + "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                + "<link rel=\"icon\" href=\"data:,\">\n<title>Backchain</title>\n<style>\n"
                + read(UPLOT + "dist/uPlot.min.css") + read("page.css")
                + read(this == CHARTS ? "charts.css" : "run.css")
                + "</style>\n</head>\n<body>\n<noscript>This page needs JavaScript.</noscript>\n" + read(body)
                + "<script type=\"application/json\" id=\"data\">" + data + "</script>\n<script>" + script
                + "</script>\n</body>\n</html>\n";
    }

    private String script() {
        List<String> parts = new ArrayList<>(List.of(library(UPLOT, "dist/uPlot.iife.min.js")));
        List<String> own =
                new ArrayList<>(List.of("dom.js", "drawing.js", "saving.js", "line-drawing.js", "line-chart.js"));
        if (this != CHARTS) {
            parts.add(library(CYTOSCAPE, "dist/cytoscape.min.js"));
            own.addAll(RUN_SCRIPTS);
        } else {
            own.addAll(CHART_SCRIPTS);
        }
        own.add(main);
        parts.add("(() => {\n'use strict';");
        own.forEach(name -> parts.add(read(name)));
        parts.add("})();");
        // A browser normalizes line ends before it hashes the script.
        return String.join("\n", parts).replace("\r\n", "\n");
    }

    private static String library(String folder, String file) {
        return "/*\n" + read(folder + "LICENSE") + "*/\n" + read(folder + file) + ";";
    }

    private static String read(String resource) {
        try (InputStream in = Page.class.getResourceAsStream(resource)) {
            if (in == null) {
                throw new IllegalStateException(resource + " is not on the class path");
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String sha256(String text) {
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
            return Base64.getEncoder().encodeToString(hash);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
