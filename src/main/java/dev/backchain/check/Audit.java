package dev.backchain.check;

import java.util.List;

/**
 * The checker's judgement of a settled cluster.
 *
 * @param garbageLeft all of it, also what the collector never promised to free
 * @param findings the first few broken promises; empty when all is well
 */
public record Audit(long prematureFrees, long garbageLeft, List<Finding> findings) {}
