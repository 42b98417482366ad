package dev.backchain.workload.scenario;

/** A line as it stands in the file: a statement, perhaps with braces, or the start or end of a loop. */
public record WrittenLine(int number, String text, String comment) {}
